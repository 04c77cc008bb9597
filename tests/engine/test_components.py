"""The models of Vanella and of Muns on a made-up country."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.special import expit, logit

from cohortcast.sim.components.fertility import fit_fertility
from cohortcast.sim.components.migration_flows import observed_flows
from cohortcast.sim.components.mortality import fit_mortality, kannisto
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.engine.model import fit_model
from cohortcast.sim.spec.files import bundled_models
from cohortcast.sim.spec.idle import idle_keys
from cohortcast.warehouse.errors import UserError
from engine import made_up
from spec_text import load_spec

VANELLA = "vanella-deschermeier-2020"
YEAR = pl.col("year")


def notes(past):
    return " ".join(note.text for note in past.notes)


def fertility(name, past, *settings):
    spec = load_spec(name, "DEMO", settings)
    return fit_fertility(spec.fertility, spec.sex_ratio, past)


def test_migration_moves_next_years_fertility_within_each_trajectory():
    pin = "fertility.indices.pc3.pin={ beta = 1e-5, sigma = 0 }"
    paths = made_up.simulation("vanella-2017", pin).block(0).paths
    migration, index = paths["migration.pc2"], paths["fertility.pc3"]
    assert np.ptp(index[0]) == 0  # last year's migration is known
    assert migration[0].std() > 0
    assert_allclose(np.diff(index[1:], axis=0), 1e-5 * np.diff(migration[:-1], axis=0), atol=1e-7)


def test_no_components_variance_is_dropped():
    known = "migration.indices.pc1.parameter_uncertainty=false"
    simulation = made_up.simulation("vanella-2017", known, horizon=1)
    model = simulation.model
    factors = model.migration.factors
    sigmas = [model.processes[index.full_name].arima.sigma for index in factors.indices]
    expected = np.linalg.norm(factors.loadings.sum(axis=1) * sigmas, axis=-1)
    assert len(sigmas) == 27
    by_age = [simulation.block(at).migration.migrants.sum(axis=1)[:70, 0] for at in range(8)]
    assert_allclose(np.hstack(by_age).std(axis=1), expected[:70], rtol=0.06)


def test_births_by_sex_come_from_the_rates():
    block = made_up.simulation("vanella-2017", horizon=1).block(0)
    assert "sex_ratio.share_of_boys" not in block.paths
    newborn = block.projection.population[0, :, 1] / block.mortality.survival[0, :, 0]
    girls, boys = (newborn - block.migration.migrants[0, :, 0]).mean(axis=-1)
    assert boys / (girls + boys) == approx(0.52, abs=1e-4)  # the fixed share is 0.5134


def test_rates_split_by_the_sex_ratio_are_recorded():
    past = made_up.past(
        fertility_rates_by_sex=lambda frame: frame.filter(YEAR >= 2000).with_columns(
            is_split=YEAR < 2010
        )
    )
    fertility("vanella-2017", past)
    assert "jointly for 2000-2009: the rates are split by each year's sex ratio" in notes(past)
    assert "No births by sex for 1995-1999" in notes(past)


def test_sparse_ages_join_the_end_groups_and_keep_the_tfr():
    def sampled(frame):
        births = np.random.default_rng(0).poisson(2e4 * frame["asfr"].to_numpy())
        return frame.with_columns(asfr=births / 2e4)

    past = made_up.past(fertility_rates=sampled)
    factors = fertility(VANELLA, past).factors
    assert 35 < factors.ages[-1] < 50
    assert f"from {factors.ages[-1]} are taken as one group" in notes(past)
    last = factors.coefficients @ [1, *(index.values[-1] for index in factors.indices)]
    observed = sampled(made_up.tables("DEMO")["fertility_rates"]).filter(YEAR == 2019)
    assert expit(last).sum() / 6 == approx(observed["asfr"].sum())


def test_negative_fertility_rates_become_zero_and_the_tfr_stays():
    settings = "fertility.slopes=regression", "fertility.noise_years=unset"
    block = made_up.simulation("muns-2015", *settings).block(0)
    drawn = block.model.fertility.factors.rates(block.paths, block.streams, slice(0, 20))
    assert block.fertility.negative_rates.sum() == np.sum(drawn < 0) > 0
    assert block.fertility.rates.min() == 0
    assert_allclose(block.fertility.tfr, drawn.sum(axis=(0, 1)), rtol=1e-5)


@pytest.mark.parametrize(
    ("years", "first_group", "note"),
    [
        (YEAR > 0, "foreign", ""),
        (YEAR > 2011, "all", "cover 8 years, so the residual"),
        (YEAR < 2010, "all", "end in 2009, so the residual"),
    ],
)
def test_registered_flows_give_way_when_short_or_stale(years, first_group, note):
    past = made_up.past(registered_migration=lambda frame: frame.filter(years))
    assert observed_flows(load_spec(VANELLA).migration, past).groups[0].nationality == first_group
    assert note in notes(past)


def test_kannisto_extends_each_trajectorys_own_line_with_its_own_scatter():
    offsets, slopes = np.arange(31)[:, None, None, None], np.linspace(0.08, 0.14, 250)
    lines = -3 + slopes * offsets + np.zeros((1, 1, 40, 1))
    assert_allclose(kannisto(expit(lines[:16]), 80, None, "k"), expit(lines[16:]), rtol=1e-4)
    scattered = expit(lines[:16] + np.random.default_rng(0).normal(0, 0.05, lines[:16].shape))
    quiet, noisy = (kannisto(scattered, 80, streams, "k") for streams in (None, Streams(1, "A", 0)))
    assert np.std(logit(noisy) - logit(quiet)) == approx(0.05, rel=0.02)


def pool_with(changes):
    """`changes` maps an area to a function that alters its death rates."""
    past = made_up.past()

    def fetch(query):
        return changes.get(query.geo, lambda same: same)(past.fetch(query))

    return replace(past, fetch=fetch)


def test_missing_pool_countries_are_listed():
    past = pool_with({"DEMO1": pl.DataFrame.clear, "DEMO3": pl.DataFrame.clear})
    with pytest.raises(UserError, match=r"lacks DEMO1, DEMO3\. Load deaths and exposures"):
        fit_mortality(load_spec("muns-2015", "DEMO").mortality, past)


def test_the_pool_country_that_shortens_the_fit_is_named():
    past = pool_with({"DEMO2": lambda frame: frame.filter(YEAR < 2017)})
    assert fit_mortality(load_spec("muns-2015", "DEMO").mortality, past).factors.years[-1] == 2016
    assert "2017-2019 are left out, as the pool is not whole then (see DEMO2)" in notes(past)


def tiny(frame):
    """The deaths of a population of about 100,000."""
    exposure = frame["exposure"].to_numpy() / 100
    deaths = np.random.default_rng(0).poisson(exposure * frame["rate"].to_numpy())
    return frame.with_columns(exposure=exposure, rate=deaths / exposure)


def test_a_tiny_pool_country_barely_moves_the_common_factor():
    spec = load_spec("muns-2015", "DEMO").mortality
    without = spec.model_copy(update={"pool": spec.pool[:-1]})
    factors = fit_mortality(spec, pool_with({"DEMO4": tiny})).factors
    expected = fit_mortality(without, made_up.past()).factors.indices[0].values
    assert_allclose(factors.indices[0].values, expected, atol=0.1)


def test_a_tiny_population_borrows_the_pools_life_expectancy():
    past = pool_with({"DEMO": lambda frame: tiny(frame) if "rate" in frame.columns else frame})
    large = made_up.simulation("muns-2015", horizon=30)
    sampled = replace(large, model=fit_model(large.model.spec, past))
    ours, theirs = (one.block(0).mortality.expectancy[0][0, -1] for one in (sampled, large))
    assert "get half a death" in notes(past)
    assert np.median(ours) == approx(np.median(theirs), abs=2.5)


def test_a_population_too_small_for_principal_components_is_refused():
    past = made_up.past(cohort_mortality_rates=tiny)
    with pytest.raises(UserError, match="too small for the age model principal_components"):
        fit_mortality(load_spec(VANELLA).mortality, past)


def test_muns_by_sex_correlates_the_sexes():
    block = made_up.simulation("muns-2015", "mortality.unisex=false").block(0)
    female, male = block.mortality.expectancy[0][:, -1]
    assert np.all(female > male)
    assert np.corrcoef(female, male)[0, 1] > 0.5  # independent sexes would give under 0.2


def test_parameter_uncertainty_widens_muns_intervals():
    certain, uncertain = (
        made_up.simulation("muns-2015", f"parameter_uncertainty={switch}", horizon=50).block(0)
        for switch in ("false", "true")
    )
    widths = [block.mortality.expectancy[0][0, -1].std() for block in (certain, uncertain)]
    assert widths[1] > 1.05 * widths[0]


@pytest.mark.parametrize(
    ("setting", "key"),
    [
        ("fertility.components=3", "fertility.components"),
        ("fertility.long_run_total=1.7", "fertility.level_years"),
        ("migration.index.centre=median", "migration.index.centre"),
        ("mortality.index.process=white_noise", "mortality.index.process"),
        ("mortality.indices.common.damping=0.5", "mortality.indices.common.damping"),
    ],
)
def test_a_key_without_effect_is_reported(setting, key):
    past = made_up.past()
    fit_model(load_spec("muns-2015", "DEMO", [setting, "economy.enabled=false"]), past)
    assert [note.text.split()[0] for note in past.notes if "no effect" in note.text] == [key]


@pytest.mark.parametrize("name", [name for name in bundled_models() if not load_spec(name).areas])
def test_a_bundled_spec_has_no_key_without_effect(name):
    # These data have no cohort effect, which leaves its trend open beside a fitted age pattern.
    model = made_up.model(name, *["mortality.cohort_trend=false"] * (name == "renshaw-haberman"))
    used = {}
    for process in model.processes.values():
        used.setdefault(process.index.component, []).append(process.spec)
    assert not list(idle_keys(model.spec, used))
