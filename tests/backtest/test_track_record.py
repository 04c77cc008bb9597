"""What `default` must show on real data."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import cohortcast
from cohortcast.sim.engine.model import fit_model
from cohortcast.sim.engine.simulation import Simulation
from cohortcast.sim.jobs.backtest import Request, backtest
from cohortcast.sim.store.marts import observe
from cohortcast.warehouse.file import reading
from spec_text import load_spec

AREAS = ("CZE", "DNK", "ESP", "FRA", "GBR-EW", "NLD", "NOR", "SWE", "USA")
# The textbook method's interval scores in the same cases, from an independent calculation.
TEXTBOOK = {
    "population": 0.241,
    "old_age_ratio": 0.172,
    "tfr": 0.638,
    "e0_female": 0.061,
    "e0_male": 0.217,
}
# Its cases are the years for which HMD gives a population.
SCORES = """
    select indicator, count(*) as cases, avg(inside_80::integer) as coverage_80,
        avg(inside_95::integer) as coverage_95, avg(interval_score) as interval_score
    from backtest_cases
    semi join (from population where source = 'hmd') using (geo, year)
    where model = ? and horizon in (5, 10, 15, 20) and indicator in ?
    group by indicator order by indicator
"""
MODELS = ("default", "default-2026")


@pytest.fixture(scope="module")
def scores(built_once, real_warehouse):
    def build(path):
        shutil.copy(real_warehouse, path)
        assert not backtest(path, Request(AREAS, MODELS, (1990, 1995, 2000, 2005))).failures

    house = cohortcast.Warehouse(built_once("track_record", build))
    return {model: house.query(SCORES, [model, list(TEXTBOOK)]) for model in MODELS}


@pytest.mark.parametrize("model", MODELS)
def test_the_intervals_hold_and_beat_the_textbook(scores, model):
    own = scores[model]
    assert own["cases"].to_list() == [119] * 5
    assert own["coverage_80"].mean() >= 0.75
    assert own["coverage_80"].min() >= 0.6
    assert own["coverage_95"].mean() >= 0.88
    ratios = own["interval_score"] / own["indicator"].replace_strict(TEXTBOOK)
    assert ratios.max() < 1
    assert np.exp(ratios.log().mean()) <= 0.7


TOO_WIDE = pytest.mark.xfail(reason="a known miss: 90% in all, and 97% for men's life expectancy")


@pytest.mark.parametrize("model", [pytest.param("default", marks=TOO_WIDE), "default-2026"])
def test_the_intervals_are_not_too_wide(scores, model):
    assert scores[model]["coverage_80"].mean() <= 0.88
    assert scores[model]["coverage_80"].max() <= 0.95


def test_serving_the_world_costs_the_rich_countries_little(scores):
    new, old = (scores[model]["interval_score"] for model in MODELS)
    assert np.exp((new / old).log().mean()) <= 1.05


def test_the_cookbooks_variant_comes_close_to_destatis(real_warehouse, tmp_path):
    house = cohortcast.Warehouse(shutil.copy(real_warehouse, tmp_path))
    table = Path(__file__).parents[2] / "docs" / "examples" / "variant-2.csv"
    house.simulate("DEU", jump_off=2022, to=2071, central=True, assumptions=table)
    misses = house.query("""
        select max(abs(median / value - 1))
        from forecast_quantiles join official_projections using (geo, year, indicator)
        where projection like 'Destatis%variant 2' and indicator = 'population'
    """)
    assert misses.item() < 0.01


@pytest.mark.parametrize("geo", ["DEU", "NLD"])
def test_2070_is_about_as_uncertain_as_the_un_has_it(real_warehouse, geo):
    with reading(real_warehouse) as connection:
        model = fit_model(load_spec("default"), observe(connection, geo, None))
        lowest, highest = connection.execute(
            "select min(value), max(value) from official_projections where geo = ? and year = 2070 "
            "and indicator = 'population' and projection like 'UN %'",
            [geo],
        ).fetchone()
    simulation = Simulation(model, 2070 - model.jump_off, 1)
    population = np.hstack([simulation.block(at).indicators()["population"][-1] for at in range(8)])
    lower, median, upper = np.quantile(population, [0.025, 0.5, 0.975])
    assert lowest < median < highest
    assert 0.5 < (upper - lower) / (highest - lowest) < 2
