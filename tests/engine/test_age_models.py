import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.special import expit
from scipy.stats import norm

from cohortcast.sim.age_models.kernel import kernel_smoothed, silverman_bandwidth
from cohortcast.sim.age_models.registry import Task, fit_factors
from cohortcast.sim.core.surface import Group, Surface
from cohortcast.sim.spec.schema import FertilityKeys, MigrationKeys, MortalityKeys
from cohortcast.warehouse.errors import UserError
from engine import made_up

AGES, YEARS = np.arange(100), np.arange(1990, 2020)
LEVEL = -9.5 + 0.088 * AGES
LOADING = (120 - AGES) / np.sum(120 - AGES)
ONE_GROUP = (Group(),)
INDEX = np.linspace(30, -30, len(YEARS))


def surface(values, groups=ONE_GROUP):
    values = values.reshape(-1, len(groups), len(YEARS))
    return Surface(np.arange(len(values)), groups, YEARS, values)


def fit(values, spec, groups=ONE_GROUP, pool=None):
    return fit_factors(spec, Task(surface(values, groups), made_up.past(), pool))


def fitted(factors):
    indices = np.stack([index.values for index in factors.indices])
    return factors.level[..., None] + factors.loadings @ indices


def log_rates(sigma=0.0):
    noise = np.random.default_rng(0).normal(0, sigma, (len(AGES), len(YEARS)))
    return LEVEL[:, None] + np.outer(LOADING, INDEX) + noise


def e0(rates):
    """With a constant force of mortality in each year of age, unlike the engine's table."""
    alive = np.exp(rates - rates.cumsum(axis=0))
    return np.sum(alive * -np.expm1(-rates) / rates, axis=0) + (alive * np.exp(-rates) / rates)[-1]


def test_lee_carter_recovers_its_parts_and_the_noise():
    factors = fit(np.exp(log_rates(0.02)), MortalityKeys(noise=True))
    assert_allclose(factors.level[:, 0], LEVEL, atol=0.015)
    assert_allclose(factors.loadings[:, 0, 0], LOADING, atol=8e-4)
    assert_allclose(factors.indices[0].values, INDEX, atol=0.7)
    assert factors.noise.mean() == approx(0.02, rel=0.06)


def test_the_index_can_match_life_expectancy():
    rates = np.exp(log_rates(0.15))
    plain, matched = (fit(rates, MortalityKeys(match=match)) for match in ("none", "e0"))
    assert np.abs(e0(np.exp(fitted(plain)[:, 0])) - e0(rates)).max() > 0.2
    assert_allclose(e0(np.exp(fitted(matched)[:, 0])), e0(rates), atol=0.01)


def test_an_observed_start_has_no_jump():
    values = log_rates(0.05)
    factors = fit(np.exp(values), MortalityKeys(start="observed"))
    assert_allclose(fitted(factors)[:, 0, -1], values[:, -1])


def test_li_lee_recovers_a_country_factor_that_has_no_level_of_its_own():
    beta, deviation = norm.pdf(AGES, 40, 15), 12 * 0.9 ** np.arange(len(YEARS))
    beta /= beta.sum()
    own = np.exp(log_rates() + np.outer(beta, deviation))
    spec = MortalityKeys(age_model="li_lee", pool=("A",), match="e0")
    factors = fit(own, spec, pool=surface(np.exp(log_rates())))
    assert_allclose(factors.loadings[:, 0], np.column_stack([LOADING, beta]), atol=1e-9)
    assert_allclose([index.values for index in factors.indices], [INDEX, deviation], atol=1e-5)


@pytest.mark.parametrize("sign", [1, -1])
def test_principal_components_recover_loadings_whatever_their_sign(sign):
    rng = np.random.default_rng(0)
    loadings = np.linalg.qr(rng.normal(size=(40, 3))).Q
    loadings *= np.sign(loadings[np.abs(loadings).argmax(axis=0), range(3)])
    scores = np.linalg.qr(np.column_stack([np.ones(30), rng.normal(size=(30, 3))])).Q[:, 1:].T
    scores *= sign * np.array([[4], [2], [1]])
    spec = FertilityKeys(age_model="principal_components", link="logit", bounds=(0, 1 / 6))
    factors = fit(expit(loadings @ scores - 1) / 6, spec, (Group("female"), Group("male")))
    assert_allclose(factors.loadings.reshape(40, -1), loadings, atol=1e-9)  # and no fourth
    assert_allclose([index.values for index in factors.indices], scores, atol=1e-9)
    shares = [index.statistics["explained_variance"] for index in factors.indices]
    assert shares == approx([16 / 21, 4 / 21, 1 / 21])
    assert [index.leading for index in factors.indices] == [True, True, False]


def test_thirty_years_give_29_components_that_drop_nothing():
    values = log_rates(0.05)
    factors = fit(np.exp(values), MortalityKeys(age_model="principal_components"))
    assert len(factors.indices) == 29
    assert_allclose(fitted(factors)[:, 0], values)


def test_rates_beyond_the_logits_bound_get_a_remedy():
    spec = FertilityKeys(link="logit", bounds=(0, 1 / 6))
    with pytest.raises(UserError, match=r"reach 0.2, .* upper bound 0.1667. Widen the bounds"):
        fit(np.full((5, 30), 0.2), spec)


def test_each_age_is_regressed_on_the_total():
    rates = np.random.default_rng(0).uniform(0.1, 0.3, (8, 30))
    factors = fit(rates, FertilityKeys(age_model="total", long_run_total=1.8, shape_years=2))
    total, recent = rates.sum(axis=0), rates[:, -2:].sum(axis=1)
    assert_allclose(factors.loadings[:, 0, 0], np.polyfit(total, rates.T, 1)[0])
    assert_allclose(factors.level[:, 0], 1.8 * recent / recent.sum())
    assert_allclose(factors.indices[0].values, total - 1.8)


@pytest.mark.parametrize("shape_years", [None, 2])
def test_a_long_run_total_is_that_of_all_groups_together(shape_years):
    groups = [Group(sex, flow=flow) for flow in ("immigrants", "emigrants") for sex in "fm"]
    flows = np.random.default_rng(0).uniform(100, 200, (8, 4, 30))
    spec = MigrationKeys(age_model="total", long_run_total=500, shape_years=shape_years)
    assert fit(flows, spec, tuple(groups)).level.sum(axis=0) @ [1, 1, -1, -1] == approx(500)


def test_a_net_flow_that_sums_to_nothing_is_not_scaled_up():
    flows = np.random.default_rng(0).normal(0, 100, (8, 30))
    flows[:, -1] -= flows[:, -1].mean()
    factors = fit(flows, MigrationKeys(age_model="total", long_run_total=500, shape_years=1))
    assert factors.level.sum() == approx(500)
    assert np.abs(factors.level).max() < 1000


def test_a_profile_keeps_each_years_total():
    flows = np.outer(norm.pdf(AGES, 25, 8) - norm.pdf(AGES, 65, 8) / 3, 1000 + 20 * INDEX)
    assert_allclose(fitted(fit(flows, MigrationKeys()))[:, 0].sum(axis=0), flows.sum(axis=0))


def test_the_kernel_has_silvermans_bandwidth():
    counts = 1e5 * norm.pdf(AGES, 50, 10)
    assert silverman_bandwidth(AGES, counts) == approx(1.06 * 10 / 1e5**0.2, rel=0.01)


def test_smoothing_adds_the_kernels_variance_and_loses_nobody_at_the_edge():
    assert_allclose(
        kernel_smoothed(AGES, norm.pdf(AGES, 50, 4), 3), norm.pdf(AGES, 50, 5), atol=1e-9
    )
    assert kernel_smoothed(AGES, 7.0 * (AGES == 0), 3).sum() == approx(7)


NEW_AGE_MODEL = """
from cohortcast.sim.age_models.linear import LinearModel, Term
from cohortcast.sim.core.section import Section

class Options(Section):
    lift: float = 0.0

class Parallel(LinearModel[Options]):
    name = "parallel"
    components = ("mortality",)
    options_type = Options

    def split(self, values, task):
        level = values.mean(axis=-1)
        index = (values - level[..., None]).mean(axis=(0, 1))
        return level + self.options.lift, [Term("k", level * 0 + 1, index)]
"""
USE_OF_IT = """
from cohortcast.sim.engine.model import fit_model
from engine import made_up
from spec_text import load_spec

for name in ("parallel", "lee_carter"):
    spec = load_spec("textbook", "DEMO", [f"mortality.age_model={name}", "mortality.lift=100"])
    model = fit_model(spec, past := made_up.past())
    print(model.mortality.factors.level.min() > 80, *(note.text for note in past.notes))
"""


def test_a_new_age_model_is_one_file(tmp_path):
    root = Path(__file__).parents[2]
    package = tmp_path / "cohortcast"
    for name in ("sim", "warehouse", "data"):
        shutil.copytree(root / name, package / name)
    shutil.copy(root / "__init__.py", package)
    (package / "sim" / "age_models" / "parallel.py").write_text(NEW_AGE_MODEL)
    path = os.pathsep.join([str(tmp_path), str(root / "tests")])
    command = [sys.executable, "-P", "-c", USE_OF_IT]
    output = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": path}, text=True)
    own, other = output.splitlines()
    assert own.startswith("True") and "lift" not in own
    assert other.startswith("False")
    assert "mortality.lift has no effect: it needs the age model parallel." in other
