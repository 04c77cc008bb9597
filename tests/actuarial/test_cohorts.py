"""Cohort figures, against sums along the diagonals of the period views."""

from itertools import accumulate
from operator import mul

import pytest

from cohortcast import UserError
from speeds import long_cases


def diagonal(house, run, born, observed, column, forecast, sex=""):
    """A cohort's rates by age: observed, and then of the run."""
    own = f"year - age = {born}" + f" and sex = '{sex}'" * bool(sex)
    sql = f"""
        select age, {column} from {observed} where geo = 'DEMO' and year < 2025 and {own}
        union all select age, median from {forecast} where run = '{run}' and {own} order by age
    """
    return dict(house.query(sql).rows())


def death_rates(house, run, born):
    return diagonal(house, run, born, "mortality_rates", "asmr", "forecast_mortality_rates", "male")


def survivors(rates, age):
    chances = ((2 - rates[own]) / (2 + rates[own]) for own in range(age, 110))
    return list(accumulate(chances, mul, initial=1))


def figure(house, view, condition):
    return house.query(f"select median from {view} where sex = 'male' and {condition}").item()


@pytest.mark.parametrize(("born", "age"), [(1950, 10), (1950, 80), (1990, 20), (2020, 65)])
def test_a_life_table_joins_the_observed_past_to_the_forecast(shared, born, age):
    rates = death_rates(shared, "central", born)
    alive = survivors(rates, age)
    expectancy = sum(alive) - (alive[0] + alive[-1]) / 2 + alive[-1] / rates[110]

    def stored(measure, at):
        own = f"run = 'central' and birth_year = {born} and measure = '{measure}' and age = {at}"
        return figure(shared, "cohort_life_tables", own)

    assert stored("ex", age) == pytest.approx(expectancy, rel=1e-5)
    assert stored("lx", 90) / stored("lx", age) == pytest.approx(alive[90 - age], rel=1e-4)
    assert stored("qx", age) == pytest.approx(1 - alive[1], rel=1e-3)


def test_completed_fertility_is_the_sum_over_a_life(shared):
    sql = "select birth_year, median from completed_fertility where run = 'central'"
    stored = dict(shared.query(sql).rows())
    assert min(stored) == 1960 - 15
    for born in (1950, 1995, 2030):
        rates = diagonal(
            shared, "central", born, "fertility_rates", "asfr", "forecast_fertility_rates"
        )
        assert stored[born] == pytest.approx(sum(rates.values()), rel=1e-5)


def test_annuity_factors_come_at_any_rate(house):
    house.cohorts("central", rate=0.01)
    alive = survivors(death_rates(house, "central", 1960), 65)
    for rate in (0.01, 0.03):
        own = f"run = 'central' and birth_year = 1960 and age = 65 and rate = {rate}"
        value = sum(share / (1 + rate) ** year for year, share in enumerate(alive))
        assert figure(house, "annuity_factors", own) == pytest.approx(value, rel=1e-4)


@pytest.mark.parametrize("assume", [{"e65_male": 25}, *long_cases({}, {"e0_male": {2028: 85}})])
def test_survival_is_that_of_the_runs_own_trajectories_and_assumptions(house, assume):
    run = house.simulate("DEMO", only="mortality", trajectories=5, horizon=6, assume=assume)
    house.cohorts(run, birth_year=1960)
    sql = """
        select sum(survival) filter (age < 110) - 0.5 as years, min(survival) as left_at_110
        from survival_trajectories where sex = 'male' group by trajectory order by trajectory
    """
    own = run.trajectories("cohort_e65_male").filter(year=2025)["cohort_e65_male"]
    years, left = house.query(sql)
    # The difference is what those who reach 110 still live, and half of the year before.
    [oldest] = house.query(
        "select median from forecast_mortality_rates "
        "where run = ? and sex = 'male' and age = 110 and year = 2030",
        [run.name],
    )["median"]
    assert ((own - years) / left).to_list() == pytest.approx([1 / oldest + 0.5] * 5, rel=0.25)


def test_a_cohort_that_the_run_lacks_is_refused(house):
    with pytest.raises(UserError, match="born from 1910 to 1965"):
        house.cohorts("old", birth_year=1990)
