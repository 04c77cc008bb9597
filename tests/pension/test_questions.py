"""The summary views and the stored macros, against NumPy."""

import duckdb
import numpy as np
import pytest
from numpy.testing import assert_allclose

from pension.made_up import BONDS, RUNS
from pension.oracle import ratio

BASE = RUNS["base"]
TFR = BASE.indicators["tfr"][:, :-1]
POPULATION = BASE.indicators["population"]
OLD_AGE = ratio(BASE.cells, 65)
WAGES = np.cumprod(
    (1 + BASE.indicators["inflation"]) * (1 + BASE.indicators["real_wage_growth"]), 1
)
LOG_PRICE_10 = BONDS["intercept"][9] + sum(
    BONDS[f"slope_{j}"][9] * BASE.indicators[f"term_factor_{j}"][:, :-1] for j in (1, 2)
)
UNDER_20, FROM_20, FROM_67 = (
    BASE.cells[..., ages].sum(axis=(2, 3)) for ages in (np.s_[:20], np.s_[20:67], np.s_[67:])
)


def summed(name: str) -> np.ndarray:
    return BASE.indicators[name] + RUNS["dutch"].indicators[name]


def weighted(name: str, weight) -> np.ndarray:
    both = BASE.indicators, RUNS["dutch"].indicators
    values, weights = [own[name] for own in both], [weight(own) for own in both]
    return (np.sum(np.multiply(values, weights), axis=0) / np.sum(weights, axis=0))[:, :-1]


def assert_summarises(rows, draws: np.ndarray) -> None:
    expected = {"mean": draws.mean(axis=0), "median": np.median(draws, axis=0)}
    for width in (75, 80, 90, 95):
        bounds = np.percentile(draws, [50 - width / 2, 50 + width / 2], axis=0)
        expected |= {f"lower_{width}": bounds[0], f"upper_{width}": bounds[1]}
    for name, values in expected.items():
        assert_allclose(rows[name], values, atol=1e-6 * np.abs(draws).max(), err_msg=name)


SUMMARIES = {
    "forecast_quantiles where run = 'base' and indicator = 'tfr'": TFR,
    "forecast_quantiles where run = 'base' and indicator = 'old_age_ratio'": OLD_AGE,
    "population_quantiles where run = 'base' and sex = 'male' and age = 37": BASE.cells[
        :, :, 1, 37
    ],
    "dependency_ratios where run = 'base' and ratio = 'old_age' and retirement_age = 65": OLD_AGE,
    "dependency_ratios where run = 'base' and ratio = 'total' and retirement_age = 67": (
        (UNDER_20 + FROM_67) / FROM_20
    ),
    "price_index_quantiles where run = 'base' and indicator = 'wage_index' and year > 2022": (
        WAGES[:, :-1]
    ),
    "yield_curves where run = 'base' and maturity = 10": np.exp(LOG_PRICE_10) ** -0.1 - 1,
    "age_band_quantiles('base', 6, 17)": BASE.cells[..., 6:18].sum(axis=(2, 3)),
    "age_band_quantiles('base', 67, null)": FROM_67,
    "conditional_quantiles('base', 'population', 'tfr', 2040, null, 1.4)": (
        POPULATION[TFR[:, 18] < 1.4]
    ),
    "run_difference('scenario', 'base', 'population')": (
        RUNS["scenario"].indicators["population"] - POPULATION
    ),
    "sum_quantiles(['base', 'dutch']) where indicator = 'old_age_ratio'": (
        summed("population_65_plus") / summed("population_20_64")
    ),
    "sum_quantiles(['base', 'dutch']) where indicator = 'e65_male'": weighted(
        "e65_male", lambda own: own["population_65_plus"]
    ),
    "sum_quantiles(['base', 'dutch']) where indicator = 'tfr'": weighted(
        "tfr", lambda own: own["births"] / own["tfr"]
    ),
    "(select year, unnest(interval_summary(value)) from outcome('base', 'tfr') group by year)": TFR,
}


@pytest.mark.parametrize("source", SUMMARIES)
def test_summaries_are_taken_over_trajectories(reader, source):
    assert_summarises(reader.sql(f"from {source} order by year").pl(), SUMMARIES[source])


def test_policies_are_compared_within_each_trajectory(reader, results):
    one, other = (results("pension_trajectories", "base", p) for p in ("by_year", "two_to_one"))
    difference = one["premium_rate"] - other["premium_rate"]
    rows = reader.sql(
        "from policy_difference('base', 'by_year', 'two_to_one', 'premium_rate')"
    ).pl()
    assert_summarises(rows, difference)
    assert_allclose(rows["probability_higher"], (difference > 1e-12).mean(axis=0))


def test_the_long_view_holds_every_cell(reader):
    query = "from population_trajectories where run = 'lawless' order by trajectory, year, sex, age"
    assert (reader.sql(query).pl()["persons"].to_numpy() == RUNS["lawless"].cells.ravel()).all()


def test_paths_start_in_the_jump_off_year(writer):
    writer.execute("insert into sim.index_paths values ('early', 'mortality', 'k', 1, [4, 2])")
    writer.execute("insert into sim.nationality_paths values ('late', 'eu', 1, [7, 8])")
    assert writer.sql("select year, mean from index_quantiles").fetchall() == [(2007, 4), (2008, 2)]
    migrants = writer.sql("select year, mean from nationality_quantiles").fetchall()
    assert migrants == [(2027, 7), (2028, 8)]


def test_any_quantile(reader):
    rows = reader.sql("from outcome_quantile('base', 'population', 0.99)").pl()
    assert_allclose(rows["quantile"], np.quantile(POPULATION, 0.99, axis=0))


def test_threshold_probabilities_in_and_by_a_year(reader):
    rows = reader.sql("from threshold_probabilities('base', 'tfr', 1.1)").pl()
    for side, beyond in {"above": TFR > 1.1, "below": TFR < 1.1}.items():
        assert_allclose(rows[side], beyond.mean(axis=0))
        assert_allclose(rows[f"ever_{side}"], np.maximum.accumulate(beyond, axis=1).mean(axis=0))


def test_outcome_correlations_hold_both_orders(reader):
    rows = reader.sql("from outcome_correlations where run = 'base' and year = 2040").pl()
    expected = np.corrcoef(BASE.indicators["productivity_growth"][:, 18], OLD_AGE[:, 18])[0, 1]
    pair = ["productivity_growth", "old_age_ratio"]
    for one, other in (pair, pair[::-1]):
        actual = rows.filter(indicator=one, other_indicator=other)["correlation"].item()
        assert actual == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("outcome_quantile('bsae', 'tfr', 0.5)", "no run bsae"),
        ("outcome_quantile('base', 'fertility', 0.5)", "must be one of population"),
        ("outcome('lawless', 'premium_rate') where year = 2030", "policy_problems"),
        ("age_band_quantiles('base', 30, 20)", "first age"),
        ("age_band('lean', 20, 30)", "population by age"),
        ("sum_quantiles(['base', 'lawless'])", "differ in jump-off, horizon"),
        ("sum_quantiles(['base', 'scenario'])", "overlap"),
        ("sum_of_runs(['base', 'west'])", "overlap"),
        ("sum_of_runs(['base', 'base'])", "each once"),
        ("sum_of_runs(['none', 'neither'])", "stored runs"),
    ],
)
def test_macros_refuse_what_they_cannot_answer(reader, call, message):
    with pytest.raises(duckdb.InvalidInputException, match=message):
        reader.sql(f"from {call}").fetchall()
