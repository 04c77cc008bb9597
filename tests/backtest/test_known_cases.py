"""The forecasts that the first release got wrong, from file to view, against their known truth."""

import re
import shutil

import pytest
from pytest import approx

import cohortcast

pytestmark = pytest.mark.long

FOLDERS = (
    "war-year-age-pattern", "small-town-old-ages", "small-town-lee-carter", "university-town",
    "sex-ratio-at-birth", "future-rates-ignored", "census-years-migration-totals",
)  # fmt: skip


@pytest.fixture(scope="module")
def cases(real_data):
    if not (folder := real_data.parent / "cases").is_dir():
        pytest.skip("the folder `cases` is not beside the real data")
    return folder


@pytest.fixture(scope="module")
def house(built_once, new_warehouse, cases, tmp_path_factory):
    def build(path):
        cohortcast.Warehouse(new_warehouse(path)).refresh([cases / name for name in FOLDERS])

    db = built_once("known_cases", build)
    return cohortcast.Warehouse(shutil.copy(db, tmp_path_factory.mktemp("cases")))


def simulate(house, geo, **options):
    return house.simulate(geo, trajectories=200, horizon=30, **options)


def median(run, indicator, year):
    return run.quantiles(indicator).filter(year=year)["median"].item()


def band(run, first, last, year):
    sql = "select median from age_band_quantiles(?, ?, ?) where year = ?"
    return run.warehouse.query(sql, [run.name, first, last, year]).item()


def test_a_war_year_leaves_no_trace(house):
    war, peace = (simulate(house, geo) for geo in ("WARLAND", "PEACE"))
    assert median(war, "e65_male", 2025) == approx(17.05, abs=0.15)
    assert median(war, "deaths", 2025) == approx(71_975, rel=0.02)
    sql = "select median from forecast_mortality_rates where run = ? and age = 30 and sex = 'male'"
    after, calm = (
        house.query(f"{sql} order by year", [run.name])["median"] for run in (war, peace)
    )
    assert (after / calm).to_list() == approx([1] * 30, abs=0.15)


def test_a_small_town_keeps_its_old_people(house):
    run = simulate(house, "SMALLTOWN")
    sql = "select avg(value) from observed_indicators where geo = ? and indicator = 'e65_female'"
    assert house.query(sql, ["SMALLTOWN"]).item() == approx(20.6, abs=0.4)
    # Its rates are constant, which so few deaths cannot tell from the usual decline.
    start = run.quantiles("e65_female").row(0, named=True)
    assert start["lower_80"] < 20.6 < start["upper_80"]
    assert 370 < band(run, 85, 110, 2030) < 420


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("model", ["default", "textbook", "haerdle-2009"])
def test_a_village_starts_from_its_life_expectancy_or_is_refused(house, model):
    if model != "default":
        with pytest.raises(cohortcast.UserError, match="default"):
            simulate(house, "VILLAGE", model=model)
        return
    run = simulate(house, "VILLAGE")
    assert [median(run, f"e0_{sex}", 2025) for sex in ("female", "male")] == approx([82, 77], abs=2)


@pytest.mark.parametrize("assume", [{}, {"net_migrants": 1}])
def test_students_go_on_coming_and_leaving(house, assume):
    run = simulate(house, "CAMPUS", assume=assume)
    assert band(run, 19, 22, 2030) == approx(21_483, rel=0.07)
    assert band(run, 19, 22, 2045) == approx(23_782, rel=0.1)


def test_assumed_migrants_are_young_where_the_past_has_none(house):
    runs = [simulate(house, "PEACE", assume={"net_migrants": persons}) for persons in (10_000, 0)]
    assert 0.02 <= (band(runs[0], 60, 110, 2026) - band(runs[1], 60, 110, 2026)) / 10_000 <= 0.05


def test_loaded_births_set_the_sex_ratio(house):
    sql = """
        select sum(persons) filter (sex = 'male') / sum(persons) filter (sex = 'female')
        from population_trajectories where run = ? and year = 2026 and age = 0
    """
    assert house.query(sql, [simulate(house, "BOYLAND").name]).item() == approx(1.16, abs=0.012)


def test_future_rates_are_named_as_unused_until_they_are_assumed(house, cases):
    sql = "select max(year) from observed_indicators where geo = 'PLANLAND' and indicator = 'tfr'"
    assert house.query(sql).item() <= 2025
    assert re.search(
        "Not observed.*assumptions", " ".join(simulate(house, "PLANLAND").summary().notes)
    )
    [table] = (cases / "future-rates-ignored").iterdir()
    assert median(simulate(house, "PLANLAND", assumptions=table), "tfr", 2040) == approx(
        2, abs=0.01
    )


def test_censuses_and_totals_of_migrants_are_enough(house):
    run = simulate(house, "CENSUS")
    assert median(run, "net_migrants", 2025) == approx(5000, rel=0.1)
    years = "select count(*) from index_history where run = ? and series = 'k'"
    assert house.query(years, [run.name]).item() == 12
