import numpy as np
import pytest
from numpy.testing import assert_allclose

from cohortcast.sim.components.mortality import MortalityPaths, kannisto
from cohortcast.sim.core.arrays import AGES
from cohortcast.sim.core.life_table import LifeTable, period_rates, survival_and_expectancy
from cohortcast.sim.frames.rates import life_table_summaries

GOMPERTZ = (2e-4 + 3e-5 * np.exp(0.095 * AGES) + 0.004 * (AGES == 0))[:, None]


def test_a_constant_rate_gives_its_reciprocal_at_every_age():
    table = LifeTable.from_rates(np.full((111, 2), 0.04))
    assert_allclose(table.expectancy, 25)


def test_a_table_of_three_ages_worked_by_hand():
    table = LifeTable.from_rates(np.array([[0.1], [0.5], [0.25]]))
    q0 = 0.1 / (1 + (1 - 0.31411) * 0.1)
    years_lived = [q0 / 0.1, (1 - q0) * 0.8, (1 - q0) * 0.6 / 0.25]
    assert_allclose(table.survivors[:, 0], [1, 1 - q0, (1 - q0) * 0.6])
    assert table.expectancy[0, 0] == pytest.approx(sum(years_lived))


def test_cohort_survival_keeps_a_stationary_population_stationary():
    table = LifeTable.from_rates(GOMPERTZ)
    stationary = (table.survivors * table.lived)[:, 0]
    aged = np.array([1, *stationary[:-2], stationary[-2] + stationary[-1]])
    assert_allclose(aged * survival_and_expectancy(GOMPERTZ, ())[0][:, 0], stationary)


def test_a_projection_has_the_very_life_expectancies_of_the_whole_table():
    rates = np.float32(GOMPERTZ[..., None] * np.random.default_rng(1).lognormal(0, 1, (111, 2, 9)))
    _, expectancy = survival_and_expectancy(rates, (0, 65))
    assert np.array_equal(
        [expectancy[0], expectancy[65]], LifeTable.from_rates(rates).expectancy[[0, 65]]
    )


def test_rates_beyond_two_leave_no_survivor_and_no_negative_one():
    rates = np.array([[0.01], [7.0], [3.0], [9.0]])
    assert LifeTable.from_rates(rates).survivors[2:].tolist() == [[0], [0]]
    survival, _ = survival_and_expectancy(rates, ())
    assert np.all((survival >= 0) & (survival <= 1))


def test_period_rates_from_cohort_rates_give_the_same_life_expectancy():
    table = LifeTable.from_rates(GOMPERTZ)
    again = LifeTable.from_rates(period_rates(1 - survival_and_expectancy(GOMPERTZ, ())[0]))
    assert_allclose(again.expectancy[[0, 65]], table.expectancy[[0, 65]], atol=0.03)


@pytest.mark.parametrize("horizon", [3, 60])
def test_retirees_meet_the_rates_of_their_own_years(horizon):
    rates = (GOMPERTZ * 0.98 ** np.arange(horizon + 45))[:, None, :, None]
    paths = MortalityPaths.from_rates(rates[:, :, :horizon], rates[65:, :, horizon:])
    for year in (0, horizon - 1):
        alive, expected = 1.0, 0.0
        for age in range(65, 110):
            rate = rates[age, 0, year + age - 65, 0]
            dying = alive * rate / (1 + rate / 2)
            alive, expected = alive - dying, expected + alive - dying / 2
        expected += alive / rates[110, 0, year + 45, 0]
        assert paths.retiree_table().expectancy[0, 0, year, 0] == pytest.approx(expected)


def test_kannisto_continues_a_logistic_curve():
    curve = (1 / (1 + np.exp(12 - 0.115 * AGES)))[:, None, None, None]
    assert_allclose(kannisto(curve[80:96], 80, None, ""), curve[96:], rtol=1e-4)


def test_the_quantiles_of_each_column_are_those_of_the_trajectories_own_tables():
    rates = GOMPERTZ[..., None, None] * np.random.default_rng(2).lognormal(0, 1, (111, 2, 3, 41))
    table = LifeTable.from_rates(rates)
    own = {"asmr": rates, "qx": 1 - table.surviving, "lx": table.survivors, "ex": table.expectancy}
    summaries = life_table_summaries([rates[..., :30], rates[..., 30:]])
    for measure, values in own.items():
        for name, probability in {"lower_95": 0.025, "upper_75": 0.875}.items():
            expected = np.quantile(values, probability, axis=-1)
            assert_allclose(summaries[measure][name], expected, atol=1e-12)
        assert_allclose(summaries[measure]["mean"], values.mean(axis=-1))
