"""The synthetic country, judged from its files alone."""

import numpy as np
import polars as pl
import pytest

from cohortcast.sim.demo import write_demo_files


@pytest.fixture(scope="module")
def paths(tmp_path_factory):
    return write_demo_files(tmp_path_factory.mktemp("demo"))


@pytest.fixture(scope="module")
def rows(paths):
    tables = [pl.read_csv(path, infer_schema=False) for path in paths]
    return pl.concat(tables, how="diagonal").with_columns(
        pl.col("year").cast(int),
        pl.col("value").cast(float),
        pl.col("age").str.strip_suffix("+").cast(int),
    )


def grid(rows, measure, geo="DEMO"):
    """Sums by year from 1960, sex (female, male) and age."""
    part = rows.filter(measure=measure, geo=geo)
    values = np.zeros((66 if measure == "population" else 65, 2, 111))
    cells = (part["year"] - 1960, (part["sex"] == "male").cast(int), part["age"])
    np.add.at(values, tuple(cell.to_numpy() for cell in cells), part["value"].to_numpy())
    return values


def series(rows, measure, geo="DEMO"):
    return rows.filter(measure=measure, geo=geo).sort("year")["value"].to_numpy()


def midyear(rows):
    population = grid(rows, "population")
    return (population[:-1] + population[1:]) / 2


def test_the_files_are_the_same_every_time(paths, tmp_path):
    again = write_demo_files(tmp_path)
    assert [path.read_bytes() for path in again] == [path.read_bytes() for path in paths]


def test_the_books_balance_for_every_cohort(rows):
    population, deaths = grid(rows, "population"), grid(rows, "deaths")
    net = grid(rows, "immigrants") - grid(rows, "emigrants") + grid(rows, "net_migrants")
    entering = np.dstack([grid(rows, "births").sum(axis=2), population[:-1, :, :-1]])
    entering[:, :, -1] += population[:-1, :, -1]
    cohort_deaths = entering + net - population[1:]

    assert np.array_equal(cohort_deaths.sum(axis=2), deaths.sum(axis=2))
    # Each completed age's deaths must split between its two cohorts without a negative part.
    before_birthday = np.cumsum(deaths - cohort_deaths, axis=2)
    assert (before_birthday >= 0).all()
    assert (before_birthday <= deaths).all()


def test_fertility_booms_busts_and_is_postponed(rows):
    ages = np.arange(15, 50)
    asfr = grid(rows, "births").sum(axis=1)[:, ages] / midyear(rows)[:, 0, ages]
    tfr = asfr.sum(axis=1)
    mean_age = asfr @ (ages + 0.5) / tfr

    assert tfr[:6].max() > 2.4
    assert tfr[25:35].mean() < 1.45
    assert tfr[-5:].mean() == pytest.approx(1.5, abs=0.1)
    assert mean_age[-1] - mean_age[15] > 4
    assert asfr[1968 - 1960 :].max() < 1 / 6


def test_people_live_longer_and_the_country_ages(rows):
    rates = grid(rows, "deaths")[:, :, :100] / midyear(rows)[:, :, :100].clip(1)
    e0 = 0.5 + np.exp(-rates.cumsum(axis=2)).sum(axis=2)
    population = grid(rows, "population").sum(axis=1)
    old_age_ratio = population[:, 65:].sum(axis=1) / population[:, 20:65].sum(axis=1)

    assert e0[-1].mean() == pytest.approx(81, abs=0.5)
    assert (e0[:, 0] > e0[:, 1]).all()
    assert old_age_ratio[-1] > 1.5 * old_age_ratio[0]


def test_flows_by_nationality_start_in_1990(rows):
    flows = rows.filter(pl.col("measure").is_in(["immigrants", "emigrants"]))
    groups = {"national", "eu", "other_europe", "africa", "asia", "overseas", "unknown"}

    assert set(flows["nationality"]) == groups
    assert set(flows["year"]) == set(range(1990, 2025))
    assert set(rows.filter(measure="net_migrants")["year"]) == set(range(1960, 1990))


def test_neighbours_share_the_shocks_to_mortality(rows):
    def yearly_change(deaths, exposure):
        return np.diff(np.log(deaths[:, :, 60:90] / exposure[:, :, 60:90]).mean(axis=(1, 2)))

    home = yearly_change(grid(rows, "deaths"), midyear(rows))
    for geo in ("DEMO1", "DEMO2", "DEMO3", "DEMO4"):
        deaths, exposure = grid(rows, "deaths", geo), grid(rows, "exposure", geo)
        assert (exposure[deaths > 0] > 0).all()
        assert np.corrcoef(home, yearly_change(deaths, exposure))[0, 1] > 0.7


def test_real_wages_follow_equation_17_of_muns(rows):
    geos = ["DEMO", "DEMO1", "DEMO2", "DEMO3", "DEMO4"]
    excess = np.diff(np.log([series(rows, "productivity", geo) for geo in geos])) - np.log(1.014)
    own = np.convolve(excess[0], np.ones(5) / 5, "valid")
    common = np.convolve(excess.mean(axis=0), np.ones(2) / 2, "valid")[3:]
    real = np.diff(np.log(series(rows, "wage_index"))) - np.log1p(series(rows, "inflation")[1:])

    residual = real[4:] - 0.005 - 1.27 * own + 0.683 * common

    standard_error = 0.0061 / np.sqrt(residual.size)
    assert residual.mean() == pytest.approx(0, abs=3 * standard_error)
    assert residual.std() == pytest.approx(0.0061, abs=3 * standard_error / np.sqrt(2))
