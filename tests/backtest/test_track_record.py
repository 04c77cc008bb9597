"""What `default` must show on real data."""

import shutil

import numpy as np
import polars as pl
import pytest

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
    where model = 'default' and horizon in (5, 10, 15, 20)
    group by indicator
"""


def test_the_intervals_hold_and_beat_the_textbook(real_warehouse, tmp_path):
    db = shutil.copy(real_warehouse, tmp_path / "real.duckdb")
    assert not backtest(db, Request(AREAS, jump_offs=(1990, 1995, 2000, 2005))).failures
    with reading(db) as connection:
        scores = connection.sql(SCORES).pl().filter(pl.col("indicator").is_in(list(TEXTBOOK)))
    assert scores["cases"].to_list() == [119] * 5
    assert 0.7 <= scores["coverage_80"].mean() <= 0.9
    assert scores["coverage_95"].mean() >= 0.88
    assert scores["coverage_80"].is_between(0.6, 0.95).all()
    ratios = scores["interval_score"] / scores["indicator"].replace_strict(TEXTBOOK)
    assert ratios.max() < 1
    assert np.exp(ratios.log().mean()) <= 0.7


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
