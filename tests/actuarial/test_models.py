"""The actuaries' models against StMoMo, statsmodels and a bootstrap."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from actuarial import tables
from cohortcast.sim.age_models.gapc.likelihood import Deaths, maximise
from cohortcast.sim.age_models.gapc.options import Options
from cohortcast.sim.age_models.gapc.structure import Structure
from cohortcast.sim.core.factors import Index
from cohortcast.sim.core.links import Link
from cohortcast.sim.engine.model import fit_mortality_model
from cohortcast.sim.engine.mortality_checks import rising_rates
from cohortcast.sim.engine.outlook import Outlook
from cohortcast.sim.engine.simulation import MortalitySimulation
from cohortcast.sim.indices.autoregression import fit_autoregression
from cohortcast.sim.indices.process import fit_process
from cohortcast.sim.spec.index import IndexSpec
from cohortcast.sim.store.mortality import observe_mortality
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading
from engine import made_up
from spec_text import load_spec

ALONE = ("only=mortality", "young_mortality=unset")

# StMoMo 0.4.1 on men of 55-89 in England and Wales, 1961-2011, with three cohorts clipped: the
# deviance and the BIC; fitted rates at 65 in 1980 and 85 in 2011; forecasts at 65 and 85 in 2031.
STMOMO = {
    ("lee-carter-poisson", "log"): (
        11315.241,
        30884.412,
        0.03115436,
        0.10864,
        0.00728412,
        0.084847,
    ),
    ("cbd", "log"): (21332.692, 40774.695, 0.030577, 0.10108361, 0.00797632, 0.07478917),
    ("apc", "log"): (6635.502, 26526.331, 0.03119323, 0.1018809, 0.00975166, 0.05669704),
    ("m7", "log"): (2481.948, 22873.965, 0.0308653, 0.1046706, 0.00817187, 0.07481312),
    ("plat", "log"): (2761.68, 23019.05, 0.03133716, 0.10516273, 0.00978746, 0.07843579),
    ("renshaw-haberman", "log"): (2992.15, 23144.794, 0.0312737, 0.10589, 0.00843463, 0.0467149),
    ("cbd", "logit"): (16325.113, 35633.894, 0.03012593, 0.09588607, 0.00787252, 0.07167145),
    ("m7", "logit"): (2446.723, 22705.519, 0.03040697, 0.09952027, 0.00754345, 0.06967499),
}


def english_men(real_warehouse, name, *settings):
    spec = load_spec(name, "", [*ALONE, "sex=male", "mortality.first_year=1961", *settings])
    with reading(real_warehouse) as connection:
        return fit_mortality_model(spec, observe_mortality(connection, "GBR-EW", 2012, "male"))


def rates_of(model, years, blocks=1, **options):
    outlook = Outlook(MortalitySimulation(model, years, 1, **options), years)
    return np.concatenate([outlook.block(number).rates() for number in range(blocks)], axis=-1)


@pytest.mark.parametrize(("name", "link"), STMOMO)
def test_fits_and_central_forecasts_are_those_of_stmomo(real_warehouse, name, link):
    model = english_men(real_warehouse, name, f"mortality.link={link}")
    [fit] = model.mortality.factors.fits
    cells = zip(fit.structure.cell_ages, fit.structure.cell_years, strict=True)
    fitted = dict(zip(cells, fit.expected / fit.deaths.exposed, strict=True))
    future = rates_of(model, 20, is_central=True)[[65, 85], 0, -1, 0]
    future = future / (1 + future / 2) if link == "logit" else future

    deviance, bic, *rates = STMOMO[name, link]
    assert [fit.deviance, fit.statistics()["bic"]] == pytest.approx([deviance, bic], abs=0.01)
    assert [fitted[65, 1980], fitted[85, 2011], *future] == pytest.approx(rates, rel=5e-4)


@pytest.mark.parametrize(
    ("name", "interval"), [("cbd", (0.006497, 0.009699)), ("apc", (0.007568, 0.012554))]
)
def test_simulated_rates_spread_as_those_of_stmomo(real_warehouse, name, interval):
    rates = rates_of(english_men(real_warehouse, name), 20, blocks=12)[65, 0, -1]
    assert np.quantile(rates, [0.025, 0.975]) == pytest.approx(interval, rel=0.025)


def made_up_fit(deaths=None, link="log", **options):
    drawn, exposures = tables.counts()
    age, year = np.indices(drawn.shape).reshape(2, -1)
    structure = Structure(Options(**options), tables.AGES[age], tables.YEARS[year])
    observed = drawn.ravel() if deaths is None else deaths
    return maximise(structure, Deaths(Link(link), observed, exposures.ravel()))


@pytest.mark.parametrize("link", ["log", "logit"])
def test_a_linear_model_is_the_glm_of_statsmodels(link):
    import statsmodels.api as sm

    fit = made_up_fit(link=link, age_effect=False, period_effect="linear")
    by_year = fit.structure.cell_years[:, None] == tables.YEARS
    design = np.hstack([by_year, by_year * (fit.structure.cell_ages[:, None] - 72)])
    deaths, exposed = fit.deaths.observed, fit.deaths.exposed
    if link == "log":
        glm = sm.GLM(deaths, design, sm.families.Poisson(), exposure=exposed).fit()
    else:
        glm = sm.GLM(np.stack([deaths, exposed - deaths], 1), design, sm.families.Binomial()).fit()

    assert fit.parameters == pytest.approx(glm.params, abs=1e-6)
    assert np.sqrt(np.diag(fit.covariance())) == pytest.approx(glm.bse, rel=1e-4)
    assert fit.residuals() == pytest.approx(glm.resid_deviance, abs=1e-3)
    assert fit.statistics()["log_likelihood"] == pytest.approx(glm.llf)


@pytest.mark.long
def test_the_errors_of_the_estimates_are_those_of_a_bootstrap():
    fit, rng = made_up_fit(), np.random.default_rng(1)
    refits = [made_up_fit(rng.poisson(fit.expected).astype(float)).parameters for _ in range(40)]
    ratios = np.std(refits, axis=0, ddof=1) / np.sqrt(np.diag(fit.covariance()))
    assert [part.mean() for part in fit.structure.parts(ratios)[:3]] == pytest.approx([1] * 3, 0.08)


@pytest.mark.parametrize(("order", "drift"), [((1, 1, 0), True), ((2, 0, 0), False)])
def test_the_quick_autoregression_is_that_of_statsmodels(order, drift):
    series = made_up.autoregression(np.random.default_rng(2), 80, 0.6, 0.02) + 0.01
    index = Index("mortality", "g", np.arange(80), series.cumsum() if drift else series)
    spec = IndexSpec(process="arima", order=order, drift=drift)
    quick, slow = fit_autoregression(index, spec, print), fit_process(index, spec, None, print)

    assert quick.arima.parameters == pytest.approx(slow.arima.parameters, abs=2e-4)
    assert np.diag(quick.arima.covariance) == pytest.approx(np.diag(slow.arima.covariance), 0.1)


def made_up_model(name, *settings, **changes):
    past = made_up.past(**changes)
    return fit_mortality_model(load_spec(name, "", [*ALONE, *settings]), past)


def test_the_period_indices_walk_jointly_and_their_drifts_are_drawn_so():
    model = made_up_model("cbd", "parameter_uncertainty=true")
    names, simulation = list(model.processes), MortalitySimulation(model, 1, 1)
    observed = np.corrcoef([np.diff(model.processes[name].index.values) for name in names])
    blocks = [simulation.block(number) for number in range(6)]
    steps = np.hstack([[block.paths[name][0] for name in names] for block in blocks])
    drifts = [
        [own.drawn(one.streams)["drift"] for own in model.processes.values()] for one in blocks
    ]

    assert observed[0, 2] > 0.5  # so that independent draws would fail
    assert np.corrcoef(steps) == pytest.approx(observed, abs=0.1)
    assert np.corrcoef(np.hstack(drifts)) == pytest.approx(observed, abs=0.1)


def test_parameter_uncertainty_adds_the_chance_in_the_deaths():
    model = made_up_model("apc", "parameter_uncertainty=true", "mortality.clip_cohorts=0")
    calm = {
        name: replace(own, arima=replace(own.arima, parameters=0 * own.arima.parameters),
                      spec=own.spec.model_copy(update={"parameter_uncertainty": False}))
        for name, own in model.processes.items()
    }  # fmt: skip
    spread = np.log(rates_of(replace(model, processes=calm), 1, blocks=8)[70, 1, 0]).std()

    fit = model.mortality.factors.fits[1]
    a, _, k, g = fit.structure.parts(weights := np.zeros(fit.structure.size))
    a[70 - 55], k[0, -1], k[0, 0] = 1, 1 + 1 / 49, -1 / 49
    g[fit.structure.cohorts == 1950] = 1
    assert spread == pytest.approx(np.sqrt(weights @ fit.covariance() @ weights), rel=0.06)


def test_older_ages_are_closed_and_younger_ones_are_those_of_default():
    rates = rates_of(made_up.model("cbd"), 10, is_central=True)[..., 0]
    young = rates_of(made_up.model("default"), 10, is_central=True)[:55, ..., 0]
    logits = np.log(rates[89:] / (1 - rates[89:]))

    assert rates[:55] == pytest.approx(young, rel=1e-5)
    assert rates[-1] == pytest.approx(0.74, rel=1e-4)
    assert np.diff(logits, n=2, axis=0) == pytest.approx(0, abs=1e-4)


def test_a_longer_outlook_keeps_the_earlier_years():
    model = made_up_model("m7", "parameter_uncertainty=true")
    assert rates_of(model, 70)[55:, :, :5] == pytest.approx(rates_of(model, 5)[55:], rel=1e-5)


def test_a_fit_that_does_not_converge_is_refused_with_its_cause():
    def spared(frame):
        is_struck = pl.col("year") - pl.col("age") != 1930
        return frame.with_columns(pl.col("deaths", "rate") * is_struck)

    with pytest.raises(UserError, match=r"does not converge.*Nobody died in the cohort 1930"):
        made_up_model("apc", mortality_rates=spared)


def test_a_cohort_trend_that_the_data_leave_open_is_refused_and_can_be_ruled_out():
    with pytest.raises(UserError, match=r"does not converge.*cohort_trend=false"):
        made_up_model("renshaw-haberman", "mortality.ages=[55, 89]")
    model = made_up_model("renshaw-haberman", "mortality.cohort_trend=false")
    process = model.mortality.effects[0].cohorts
    assert np.polyfit(process.index.years, process.index.values, 1)[0] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(("geo", "passes"), [("FRA", False), ("USA", True)])
def test_rates_that_a_cohort_effect_lets_soar_fail_a_check(real_warehouse, geo, passes):
    """French women of 65 died less in 2019 than in 2004, where M7 multiplies their rate."""
    with reading(real_warehouse) as connection:
        past = observe_mortality(connection, geo, 2004, "female")
        model = fit_mortality_model(load_spec("m7", "", ALONE), past)
    [check] = rising_rates(MortalitySimulation(model, 5, 1))
    assert check.passed == passes
