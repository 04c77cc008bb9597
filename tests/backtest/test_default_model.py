"""The default model and the baseline on a made-up country, in ordinary and in hard cases."""

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose

from cohortcast.sim.age_models.standard_mortality import matching_shifts, standard_pattern
from cohortcast.sim.core.arrays import AGES
from cohortcast.sim.engine.model import fit_model
from cohortcast.sim.engine.simulation import Simulation
from engine import made_up
from spec_text import load_spec

YEAR = pl.col("year")
SERIES = ("mortality_rates", "fertility_rates", "residual_migration", "registered_migration")


def block(model="default-2026", horizon=30, **changes):
    return Simulation(fit_model(load_spec(model), made_up.past(**changes)), horizon, 1).block(0)


def medians(name, **changes):
    return np.median(block(**changes).indicators()[name], axis=1)


def scaled(column, factor, where=True):
    return lambda frame: frame.with_columns(
        pl.when(where).then(pl.col(column) * factor).otherwise(column).alias(column)
    )


def last_year(table, column):
    return made_up.tables("DEMO")[table].filter(YEAR == 2019)[column].to_numpy().astype(float)


def test_a_shift_along_the_pattern_is_recovered_from_life_expectancy():
    level = np.log(np.outer(1e-4 + 1 / (1 + np.exp(10 - 0.1 * AGES)), [0.8, 1.2]))
    shifts = np.array([[1.234, 0, -0.567], [2.5, 0.111, -1.9]])
    pattern = np.clip((110 - AGES) / 35, 0, 1)
    rates = np.exp(level[..., None] + np.multiply.outer(pattern, shifts))
    found = matching_shifts(rates, level, standard_pattern(AGES, (75, 110)))
    assert_allclose(found, shifts, atol=1e-3)


def test_naive_freezes_the_last_rates():
    frozen = block("naive")
    indicators = frozen.indicators()
    observed = last_year("mortality_rates", "rate").reshape(len(AGES), 2)
    assert_allclose(frozen.mortality.rates[:, :, -1, 0], observed, rtol=1e-4)
    assert_allclose(indicators["tfr"], last_year("fertility_rates", "asfr").sum(), rtol=1e-5)
    rate = last_year("residual_migration", "net_migrants").sum() / last_year(
        "total_population", "persons"
    )
    assert_allclose(indicators["net_migrants"] / indicators["population"][:-1], rate[0], rtol=1e-4)


def test_the_areas_own_pattern_moves_migrants_between_ages_and_adds_none():
    factors = made_up.model("default-2026").migration.factors
    assert [index.name for index in factors.indices] == ["total", "own_pattern"]
    assert_allclose(factors.loadings.sum(axis=(0, 1)), [1, 0], atol=1e-6)
    assert 20 <= factors.loadings[:, 0, 0].argmax() <= 26


def test_no_correlation_is_estimated_for_the_weight_that_is_1_in_every_year():
    shocks = made_up.model("default-2026", "shocks.correlation=estimated").shocks
    assert shocks.names[-1] == "migration.own_pattern"
    assert shocks.correlation[-1].tolist() == [0, 0, 0, 0, 1]
    assert shocks.correlation[0, 1:-1].all()


@pytest.mark.parametrize("kept", [YEAR >= 2010, YEAR % 3 == 0], ids=["ten years", "gaps"])
def test_a_short_or_broken_series_gives_much_the_same_forecast(kept):
    few = block(**dict.fromkeys(SERIES, lambda frame: frame.filter(kept))).indicators()
    for name, full in block().indicators().items():
        if name != "reassigned_emigrants":
            lower, upper = np.quantile(full[-1], [0.1, 0.9])
            assert lower < np.median(few[name][-1]) < upper, name


def test_a_single_year_is_enough_to_start_from():
    one = block(**dict.fromkeys(SERIES, lambda frame: frame.filter(YEAR == 2019))).indicators()
    assert all(np.isfinite(values).all() for values in one.values())
    for name in ("births", "deaths", "e0_male"):
        assert np.median(one[name][0]) == pytest.approx(medians(name)[0], rel=0.03)


def test_years_without_deaths_do_not_bias_life_expectancy():
    def of_a_town(frame):
        exposure = frame["exposure"].to_numpy() / 200
        deaths = np.random.default_rng(0).poisson(frame["rate"].to_numpy() * exposure)
        rate = np.where(frame["age"] < 90, deaths / exposure, frame["rate"])
        return frame.with_columns(rate=rate, deaths=deaths, exposure=exposure)

    small = medians("e0_female", mortality_rates=of_a_town)
    assert small[0] == pytest.approx(medians("e0_female")[0], abs=0.6)


def test_a_spike_of_migration_in_the_last_year_passes_and_is_noted():
    spike = scaled("net_migrants", 8, YEAR == 2019)
    later = medians("net_migrants", residual_migration=spike)[10]
    assert later == pytest.approx(medians("net_migrants")[10], rel=0.25)
    fit_model(load_spec("default-2026"), past := made_up.past(residual_migration=spike))
    assert any("2019 as a passing shock" in note.text for note in past.notes)


def test_lasting_emigration_does_not_empty_the_young_ages_in_150_years():
    leaving = block(horizon=150, residual_migration=scaled("net_migrants", -1.5))
    indicators = leaving.indicators()
    assert np.median(indicators["net_migrants"][0] / indicators["population"][0]) < -0.005
    assert all(np.isfinite(values).all() for values in indicators.values())
    assert (indicators["population_65_plus"] / indicators["population_20_64"]).max() < 5
    groups = leaving.model.migration.by_age_group(
        leaving.migration, leaving.projection.population[:, :, :-1]
    )
    assert_allclose(groups.sum(axis=(0, 1, 2)), indicators["net_migrants"], rtol=1e-4, atol=1)


def test_high_fertility_falls_over_decades_not_at_once():
    start = 3 * last_year("fertility_rates", "asfr").sum()
    tfr = medians("tfr", horizon=100, fertility_rates=scaled("asfr", 3))
    assert tfr[0] == pytest.approx(start, rel=0.06)
    assert tfr[10] > 0.7 * start
    assert 1.5 < tfr[-1] < 2.3


def test_the_sexes_stay_together_for_150_years():
    indicators = block(horizon=150).indicators()
    gap = indicators["e0_female"] - indicators["e0_male"]
    assert np.quantile(gap, 0.1, axis=1).min() > 0
    assert gap.max() < 12
    assert indicators["e0_female"].max() < 105
