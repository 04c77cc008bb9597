import numpy as np
import pytest
from numpy.testing import assert_allclose

from pension.made_up import BONDS, RUNS

RUN = RUNS["base"]


def funded(path: int, year: int, age: int, rate: float, stocks: float, growth: float) -> float:
    """One saver's account in euros, and the annuity that it buys, over the last wage."""
    economy = {name: values[path] for name, values in RUN.indicators.items()}
    now = year - RUN.jump_off
    capital, wage = 0.0, 30_000.0
    for k in range(max(now - (age - 20), 0), now):
        wage *= (1 + economy["real_wage_growth"][k]) * (1 + economy["inflation"][k])
        gain = stocks * economy["stock_return"][k] + (1 - stocks) * economy["bond_return"][k]
        capital = capital * (1 + gain) + rate * wage
    slopes = sum(BONDS[f"slope_{j}"] * economy[f"term_factor_{j}"][now] for j in (1, 2))
    prices = [1, *np.exp(BONDS["intercept"] + slopes)]
    alive = [1, *RUN.survival[path, now - (age - 65)]][age - 65 :]
    annuity = sum(share / alive[0] * prices[k] * (1 + growth) ** k for k, share in enumerate(alive))
    return capital / annuity / wage


@pytest.mark.long
@pytest.mark.parametrize(
    ("policy", "share", "terms"),
    [("own_fund", 0.3, (65, 0.1, 0.8, 0.02)), ("constant_premium", 0.5, (67, 0.186, 0.5, 0))],
)
def test_replacement_rates_match_an_account_kept_year_by_year(results, policy, share, terms):
    age = terms[0]
    years = np.arange(2022 + max(age - 65, 1), 2072)
    expected = np.array([[funded(k, y, *terms) for y in years] for k in range(RUN.trajectories)])
    levels = results("pension_trajectories", "base", policy)["benefit_level"]
    pay_as_you_go = 0.48 * levels[:, years - 2022]
    saved = np.minimum((years - 2022) / (age - 20), 1)
    kept_rights = share * (1 - saved) * pay_as_you_go

    actual = results("replacement_trajectories", "base", policy)
    assert (actual["cohort"] == years - age).all()
    assert_allclose(actual["funded"], expected, rtol=1e-6)
    assert_allclose(actual["pay_as_you_go"], pay_as_you_go)
    mixed = share * expected + (1 - share) * pay_as_you_go + kept_rights
    assert_allclose(actual["mixed"], mixed, rtol=1e-6)


def test_any_mix_is_taken_per_trajectory(reader, results):
    mixed = results("replacement_trajectories", "base", "own_fund")["mixed"]
    actual = reader.sql("from replacement_mix('base', 'own_fund', 0.3)").pl()
    assert_allclose(actual["median"], np.median(mixed, axis=0))
    assert_allclose(actual["standard_deviation"], mixed.std(axis=0, ddof=1))
