"""The default's mortality on made-up areas whose true rates are known."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx

from cohortcast.sim.components.mortality import YEARS_BEYOND_HORIZON, fit_mortality
from cohortcast.sim.core.arrays import AGES, BLOCK, FEMALE, MALE, SEXES
from cohortcast.sim.core.grid import grid
from cohortcast.sim.core.life_table import LifeTable
from cohortcast.sim.core.observations import Observations, within
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.indices.process import fit_process
from cohortcast.sim.store.marts import observe
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading
from spec_text import load_spec

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

JUMP_OFF = 2015
YEARS = np.arange(2000, JUMP_OFF)
NO_NEW_CRISES = "mortality.crises.chance=0"
# Factors on the rates [age, sex] of a year.
WAR = 1 + np.outer(14 * np.exp(-0.5 * ((AGES - 27) / 6) ** 2), [0, 1])
PANDEMIC = 1 + np.outer(0.15 * np.clip((AGES - 40) / 30, 0, 1), [1, 1])
DISASTER = np.full((len(AGES), 2), 1.4)


def true_rates(years=YEARS, childhood=1):
    """Siler's curve [age, sex, year], which falls by 1.5% a year."""
    young = childhood * (3.5e-3 * (AGES == 0) + 3e-4 * np.exp(-AGES / 2) + 1e-4)
    schedule = young + 1 / (1 + np.exp(11.5 - 0.11 * AGES))
    by_sex = np.stack([schedule, schedule * np.interp(AGES, [80, 110], [1.5, 1])], axis=1)
    return np.multiply.outer(by_sex, np.exp(-0.015 * (np.asarray(years) - JUMP_OFF)))


def people(size):
    survivors = LifeTable.from_rates(true_rates([JUMP_OFF])).survivors
    return size * survivors / survivors.sum()


def area(size=5e7, *, events=(), rates=None, seed=None, years=YEARS, change=lambda same: same):
    """With a `seed`, its deaths are drawn. `events` has factors on the rates, by year."""
    rates = true_rates(years) if rates is None else rates.copy()
    for year, factors in dict(events).items():
        rates[..., year - years[0]] *= factors
    exposure = np.broadcast_to(people(size), rates.shape)
    deaths = rates * exposure
    if seed is not None:
        deaths = np.random.default_rng(seed).poisson(deaths).astype(float)
    cells = {"age": AGES, "sex": SEXES, "year": years}
    columns = {"rate": deaths / exposure, "deaths": deaths, "exposure": exposure}
    frames = {
        "mortality_rates": change(grid(cells, columns)),
        "population": grid(cells | {"year": [years[-1] + 1]}, {"persons": people(size)}),
    }
    return Observations("A", years[-1] + 1, lambda query: within(frames[query.table], query.window))


class NoChance(Streams):
    def normal(self, name, *shape):
        return np.zeros((*shape, BLOCK), np.float32)


def simulate(past, *settings, horizon=12, streams=Streams(1, "A", 0)):  # noqa: B008
    spec = load_spec("default", settings=settings).mortality
    mortality, paths = fit_mortality(spec, past), {}
    for index in mortality.factors.indices:
        own = spec.indices.get(index.name, spec.index)
        process = fit_process(
            index,
            own.model_copy(update={"parameter_uncertainty": True}),
            None,
            lambda *_, **__: None,
        )
        shocks = streams.annual_shocks(index.full_name, 0, horizon + YEARS_BEYOND_HORIZON)
        paths[index.full_name] = process.simulate(shocks, streams).astype(np.float32)
    return mortality.simulate(paths, streams, horizon)


def central(past, *settings, horizon=12):
    """[age, sex, year]"""
    return simulate(past, *settings, horizon=horizon, streams=NoChance(1, "A", 0)).rates[..., 0]


def e0(rates):
    return LifeTable.from_rates(rates).expectancy[0]


def widths(values, level):
    return np.subtract(*np.quantile(values, [(1 + level) / 2, (1 - level) / 2], axis=-1))


def notes(past):
    return " ".join(note.text for note in past.notes)


def test_a_large_country_goes_on_from_its_own_rates_with_all_their_quirks():
    quirk = 1 + 0.3 * np.exp(-0.5 * ((AGES - 55) / 2) ** 2)[:, None, None] * [[1], [0]]
    first = central(area(rates=true_rates() * quirk, seed=1))[..., :1]
    truth = true_rates([JUMP_OFF]) * quirk
    assert_allclose(first[45:95], truth[45:95], rtol=0.04)
    assert np.sum(first * people(1)) == approx(np.sum(truth * people(1)), rel=0.015)
    assert_allclose(e0(first), e0(truth), atol=0.1)


@pytest.mark.parametrize(
    ("events", "named"),
    [
        ({2011: WAR}, "2011"),
        ({2013: PANDEMIC}, "2013"),
        ({2012: DISASTER}, "2012"),
        (dict.fromkeys(range(2008, 2013), WAR), "2008-2012"),
        ({2009: WAR, 2012: PANDEMIC}, "2009, 2012"),
    ],
)
def test_a_past_crisis_enters_neither_the_level_nor_the_pattern(events, named):
    past = area(events=events)
    assert_allclose(central(past, horizon=30), central(area(), horizon=30), rtol=0.04)
    assert f"deaths of {named} as a passing shock" in notes(past)


def test_a_war_is_seen_in_the_first_year_of_a_short_series_and_in_a_town():
    short = central(area(years=YEARS[-3:], events={2012: WAR}))
    town = central(area(50_000, events={2013: WAR}, seed=1))
    for rates in (short, town):
        assert rates[27, MALE, 0] == approx(true_rates([JUMP_OFF])[27, MALE, 0], rel=0.5)


def test_a_war_under_way_may_end_or_go_on_at_its_own_ages_and_saves_no_life():
    past = area(events={2014: WAR})
    war = simulate(past, NO_NEW_CRISES).rates
    ended = simulate(past, NO_NEW_CRISES, "mortality.crises={some_left=[], all_left=[]}").rates
    assert_allclose(np.median(ended, axis=-1), central(area()), rtol=0.04)
    excess, spec = war / ended, load_spec("default").mortality.crises
    assert excess.min() >= 1
    assert excess[27, MALE, 0].max() == approx(WAR[27, MALE], rel=0.05)
    assert np.mean(excess[27, MALE, :3] > 1, axis=1) == approx(spec.some_left[:3], abs=0.07)
    assert max(excess[:, FEMALE].max(), excess[60:].max(), excess[:, :, 10:].max()) < 1.05
    assert "may end or go on" in notes(past)


def test_after_a_pandemic_the_first_year_is_more_certain_than_the_third():
    past = area(events={2013: PANDEMIC**0.4, 2014: PANDEMIC**0.6}, seed=1)
    blocks = (simulate(past, horizon=3, streams=Streams(1, "A", block)) for block in range(8))
    first, _, third = widths(np.hstack([one.expectancy[0][MALE] for one in blocks]), 0.95)
    assert first < third


def test_known_years_are_left_out_though_they_are_too_mild_to_be_seen():
    def first_year(*settings):
        return e0(central(area(events=dict.fromkeys([2012, 2013], 1.03)), *settings))[:, 0]

    assert first_year("mortality.crises.years=[2012, 2013]") == approx(
        e0(true_rates([JUMP_OFF]))[:, 0], abs=0.05
    )
    past = area(years=YEARS[-2:])
    central(past, "mortality.crises.years=[2013, 2014]")
    assert "may be too high" in notes(past)


@pytest.mark.parametrize(
    "events",
    [
        {year: np.exp(0.004 * (year - 2004) ** 2) for year in range(2005, 2015)},
        dict.fromkeys(range(2003, 2015), 1.3),
        {2010: 0.7, 2011: 0.7},
        {2000: 0.5},
    ],
    ids=["a slow epidemic", "a lasting step", "incomplete years", "an incomplete first year"],
)
def test_what_is_no_crisis_is_where_the_forecast_starts(events):
    past = area(events=events)
    last = true_rates([2014]) * events.get(2014, 1)
    assert_allclose(e0(central(past))[:, :1], e0(last), atol=0.9)
    assert "passing shock" not in notes(past)


def test_gains_that_stall_after_a_bad_winter_are_no_lasting_crisis():
    stall = {year: 1.04 * np.exp(0.015 * (year - 2009)) for year in range(2011, 2015)}
    past = area(events={2010: 1.1, **stall})
    assert_allclose(e0(central(past))[:, :1], e0(true_rates([2014]) * stall[2014]), atol=0.3)
    assert "2014" not in notes(past)


@pytest.mark.parametrize(
    ("factors", "named"), [((1, 1, 2, 2), "2020-2023"), ((1.1, 1.2, 1.32, 1.45), "2020-2022")]
)
def test_a_crisis_outlasts_the_known_years_only_if_it_began_with_a_jump(factors, named):
    young_men = np.outer((AGES >= 15) & (AGES < 45), [0, 1])
    events = {2020 + at: 1 + (factor - 1) * young_men for at, factor in enumerate(factors)}
    past = area(events=events, years=np.arange(2005, 2024))
    central(past)
    assert f"deaths of {named} " in notes(past)


def test_new_crises_come_as_often_as_the_spec_says_and_leave_the_median():
    calm, drawn = (simulate(area(), *one, horizon=80) for one in ([NO_NEW_CRISES], []))
    spec, excess = load_spec("default").mortality.crises, drawn.rates[70, 0] / calm.rates[70, 0] - 1
    begins = (excess[1:] > 1e-4) & (excess[:-1] < 1e-4)
    assert begins.mean() == approx(spec.chance, rel=0.2)
    assert excess[1:][begins].min() == approx(spec.smallest, rel=0.1)
    assert excess.min() > -1e-4
    medians = [np.median(one.expectancy[0], axis=-1).mean() for one in (calm, drawn)]
    assert medians[1] == approx(medians[0], abs=0.15)


def test_a_longer_horizon_keeps_the_earlier_years():
    short, long = (simulate(area(events={2014: PANDEMIC}), horizon=years) for years in (3, 20))
    assert_allclose(short.rates, long.rates[:, :, :3], rtol=1e-5)
    assert_allclose(short.later_rates[:, :, :17], long.rates[65:, :, 3:], rtol=1e-5)


@pytest.mark.long
@pytest.mark.parametrize("size", [2000, 20_000])
def test_towns_start_from_smooth_unbiased_rates_with_intervals_that_hold(size):
    truth = true_rates([JUMP_OFF])
    towns = [simulate(area(size, seed=seed), horizon=1).rates for seed in range(24)]
    medians = np.concatenate([np.median(rates, axis=-1) for rates in towns], axis=-1)
    assert e0(medians).mean() == approx(e0(truth).mean(), abs=0.3)
    # The sexes are two years closer than in the standard, from which a town borrows.
    assert e0(medians).mean(axis=1) == approx(e0(truth)[:, 0], abs=0.75)
    assert np.mean(np.sum(medians * people(1), axis=(0, 1))) == approx(
        np.sum(truth * people(1)), rel=0.05
    )
    assert (np.diff(medians[30:], axis=0) > 0).all()
    assert np.mean(medians[:100, MALE] > medians[:100, FEMALE]) > 0.995
    lower, upper = np.quantile([e0(rates)[:, 0] for rates in towns], [0.1, 0.9], axis=-1)
    assert np.mean((lower < e0(truth).T) & (upper > e0(truth).T)) > 0.65


def test_the_deaths_that_occurred_count_and_not_the_rates_that_close_the_oldest_ages():
    def badly_closed(frame):
        return frame.with_columns(rate=pl.when(pl.col("age") >= 80).then(0.5).otherwise("rate"))

    closed = central(area(10_000, seed=1, change=badly_closed))
    assert_array_equal(closed, central(area(10_000, seed=1)))


@pytest.mark.parametrize(
    ("lacking", "stand_in"), [(2010, "the nearest year"), (JUMP_OFF, "the population of 2015")]
)
def test_rates_without_exposures_borrow_them(lacking, stand_in):
    def rates_only(frame):
        return frame.with_columns(
            pl.when(pl.col("year") >= lacking).then(pl.col("deaths", "exposure"))
        )

    past = area(20_000, seed=1, change=rates_only)
    assert_allclose(central(past), central(area(20_000, seed=1)), rtol=1e-4)
    assert stand_in in notes(past)


def test_modelled_rates_are_not_taken_for_the_few_deaths_of_a_village():
    rates = true_rates(childhood=8)
    assert_allclose(central(area(2000, rates=rates))[0], central(area(rates=rates))[0], rtol=0.1)


def test_an_area_with_next_to_no_deaths_is_refused():
    with pytest.raises(UserError, match=r"too few to tell its mortality.*mortality\.area"):
        central(area(20, seed=1, years=YEARS[-2:]))


@pytest.mark.parametrize("model", ["textbook", "haerdle-2009"])
def test_a_model_that_a_village_cannot_carry_is_refused_with_one_that_it_can(model):
    with pytest.raises(UserError, match=r"too small for the age model lee_carter.*default"):
        fit_mortality(load_spec(model).mortality, area(2000, seed=1))


def test_a_stored_run_of_such_a_model_can_still_be_repeated():
    past = replace(area(2000, seed=1), is_repeated=True)
    fit_mortality(load_spec("textbook").mortality, past)
    assert "too small for the age model" in notes(past)


def test_a_city_carries_lee_carter_with_a_warning():
    fit_mortality(load_spec("textbook").mortality, past := area(300_000, seed=1))
    assert "too small for this age model" in notes(past)


def test_the_decline_turns_from_children_to_the_old():
    rates = central(area(rates=true_rates(childhood=25) * 1.5), horizon=130)
    early, late = (np.log(rates[..., at] / rates[..., at + 10]).mean(axis=1) for at in (0, 119))
    assert early[2] > 4 * early[80] > 0
    assert late[2] < 1.5 * late[80]


def test_the_sexes_stay_together_and_the_long_run_widens():
    blocks = (simulate(area(), horizon=101, streams=Streams(1, "A", block)) for block in range(4))
    expectancy = np.concatenate([one.expectancy[0] for one in blocks], axis=-1)
    gap = expectancy[FEMALE] - expectancy[MALE]
    assert 0 < np.quantile(gap, 0.05, axis=1).min() < np.quantile(gap, 0.95, axis=1).max() < 9
    at_25, at_50, at_100 = widths(expectancy[FEMALE, [25, 50, 100]], 0.95)
    assert at_50 > 1.4 * at_25
    assert at_100 > 1.4 * at_50


@pytest.mark.parametrize(
    "settings",
    [
        ["mortality.unisex=true", "mortality.indices.gap=unset"],
        ["mortality.max_age=90"],
        ["mortality.max_age=99", "mortality.kannisto_ages=[80, 95]"],
        ["mortality.window=1"],
        ["mortality.level_years=unset"],
        ["mortality.index.process=random_walk", "mortality.index.drift=true"],
    ],
)
def test_the_other_keys_of_mortality_go_with_it(settings):
    first = e0(central(area(seed=1), *settings))[:, 0]
    assert first.mean() == approx(e0(true_rates([JUMP_OFF])).mean(), abs=0.3)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("standard=unset", "needs the table `standard`"),
        ("standard.k=[0, 1]", "a row for each `k`"),
        ("standard.ages=[1, 0]", "must rise"),
        ("crises.all_left=[0.1]", "a lower chance for each"),
        ("index.structural.gains.levels=[0]", "one value for each"),
    ],
)
def test_contradictory_keys_are_refused(setting, message):
    with pytest.raises(UserError, match=message):
        load_spec("default", settings=[f"mortality.{setting}"])


def test_england_and_wales_leave_the_war_behind(real_warehouse):
    with reading(real_warehouse) as connection:
        rates = central(observe(connection, "GBR-EW", 1948))
    # The HMD has 0.0014 for men of 22 in 1950, and 0.0019 in 1947.
    assert 0.0012 < rates[22, MALE, 2] < 0.0019


def test_dutch_boys_never_die_less_than_girls(real_warehouse):
    with reading(real_warehouse) as connection:
        rates = central(observe(connection, "NLD", 2020), horizon=51)
    assert (rates[:100, MALE] > rates[:100, FEMALE]).all()
