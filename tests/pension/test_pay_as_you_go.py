import numpy as np
import pytest
from numpy.testing import assert_allclose

from pension.made_up import EMPLOYMENT, RUNS
from pension.oracle import ages_by_cohort, employment, german_age, ratio

BASE = RUNS["base"]
STATUTORY = ages_by_cohort(BASE.years)


def burden(ages, run=BASE, weights=1.0, base_weights=1.0) -> np.ndarray:
    start = ratio(run.cells[0, 0], ages_by_cohort(run.years[:1])[0], base_weights)
    return ratio(run.cells, ages, weights) / start


def e65(run) -> np.ndarray:
    mean = (run.indicators["e65_female"] + run.indicators["e65_male"]) / 2
    mean[:, -1] = mean[:, -2]
    return mean


@pytest.mark.parametrize(("run", "rate"), [("base", 0.186), ("early", 0.199), ("west", 0.186)])
def test_bundled_policies_follow_the_statutory_age_and_rate(results, run, rate):
    expected = burden(ages_by_cohort(RUNS[run].years), RUNS[run])
    benefit = results("pension_trajectories", run, "constant_benefit")
    premium = results("pension_trajectories", run, "constant_premium")
    assert_allclose(benefit["premium_rate"], rate * expected)
    assert_allclose(premium["benefit_level"], 1 / expected)
    assert (benefit["benefit_level"] == 1).all()
    assert (premium["premium_rate"] == rate).all()


def own_cohort_age(cohort: int) -> float:
    return 69 if cohort >= 1980 else 67.5 if cohort >= 1970 else german_age(cohort)


YEARS = BASE.years[:, None, None]


@pytest.mark.parametrize(
    ("policy", "rate", "ages"),
    [
        ("at_70", 0.186, 70),
        ("fraction", 0.25, 63.4),
        ("by_year", 0.186, np.select([YEARS >= 2050, YEARS >= 2040], [69.5, 68], STATUTORY)),
        ("by_cohort", 0.186, ages_by_cohort(BASE.years, own_cohort_age)),
    ],
)
def test_an_own_age_is_measured_against_the_statutory_one(results, policy, rate, ages):
    actual = results("pension_trajectories", "base", policy)["premium_rate"]
    assert_allclose(actual, rate * burden(ages))


def linked_ages() -> np.ndarray:
    later = BASE.years >= 2031
    gain = np.maximum.accumulate(e65(BASE)[:, later] - e65(BASE)[:, later][:, :1], axis=1)
    ages = np.tile(STATUTORY, (BASE.trajectories, 1, 1, 1))
    ages[:, later] = (67 + gain * 2 / 3)[..., None, None]
    return ages


def test_two_thirds_of_the_gain_in_life_expectancy_after_2031_are_worked(results):
    actual = results("pension_trajectories", "base", "two_to_one")
    assert_allclose(actual["premium_rate"], 0.186 * burden(linked_ages()))


def test_employment_follows_each_trajectorys_own_age(results):
    ages = linked_ages()
    expected = burden(ages, BASE, employment(ages, 0.6), employment(STATUTORY[0], 0.6))
    actual = results("pension_trajectories", "base", "linked_work")
    assert_allclose(actual["premium_rate"], 0.186 * expected)


def test_dutch_law_is_fixed_to_2031_and_linked_after(results):
    run = RUNS["dutch"]
    fixed = [66 + 7 / 12, 66 + 10 / 12, 67, 67, 67, 67, 67.25, 67.25, 67.25, 67.25]
    ages = np.tile(fixed + [0] * 41, (run.trajectories, 1))
    for k in range(len(fixed), 51):
        rise = 2 / 3 * (e65(run)[:, k] - 20.64) - (ages[:, k - 1] - 67)
        ages[:, k] = ages[:, k - 1] + 0.25 * (rise >= 0.25)
    assert len(set(ages[:, -1])) > 1
    ratios = ratio(run.cells, ages[..., None, None])
    actual = results("pension_trajectories", "dutch", "constant_benefit")
    assert_allclose(actual["retirement_age"], ages)
    assert_allclose(actual["premium_rate"], 0.179 * ratios / ratios[:, :1])


def test_an_own_age_replaces_the_dutch_link(results):
    assert (results("pension_trajectories", "dutch", "at_70")["retirement_age"] == 70).all()


def test_contributors_are_weighted_by_employment_on_its_path(results):
    weights = np.minimum(EMPLOYMENT + np.interp(YEARS, [2022, 2042], [0, 0.05]), 1)
    actual = results("pension_trajectories", "base", "more_work")["premium_rate"]
    assert_allclose(actual, 0.186 * burden(STATUTORY, BASE, weights, EMPLOYMENT))


def test_premiums_and_subsidy_pay_for_the_benefits_within_cap_and_floor(results):
    actual = results("pension_trajectories", "base", "bounded")
    outlay = actual["benefit_level"] * burden(STATUTORY) * 0.186 / (1 - 0.229)
    assert_allclose(actual["premium_rate"] + actual["subsidy_rate"], outlay)
    assert actual["premium_rate"].max() == 0.22
    assert actual["benefit_level"].min() == 0.9
    planned = np.where(actual["year"] >= 2030, 0.25, 0.229)
    both_bind = (actual["premium_rate"] == 0.22) & (actual["benefit_level"] == 0.9)
    assert both_bind.any()
    assert (actual["subsidy_share"] > planned)[both_bind].all()
    assert_allclose(actual["subsidy_share"][~both_bind], planned[~both_bind])


def test_variance_shares_are_each_components_part_of_the_sum(reader):
    outcomes = {
        "population": lambda cells: cells.sum(axis=(2, 3)),
        "old_age_ratio": lambda cells: ratio(cells, 65),
        "premium_rate": lambda cells: 0.186 * ratio(cells, STATUTORY),
    }
    shares = reader.sql("from variance_shares where run = 'base'").pl()
    for indicator, outcome in outcomes.items():
        variances = {k: outcome(v[:, :, None])[:, 1:].var(axis=0) for k, v in BASE.isolated.items()}
        for component, variance in variances.items():
            actual = shares.filter(indicator=indicator, component=component)["share"]
            assert_allclose(actual, variance / sum(variances.values()), rtol=1e-6)
