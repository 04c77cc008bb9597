"""The default's migration, against areas whose true course is known."""

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose

from cohortcast.sim.core.arrays import AGES
from cohortcast.sim.engine.model import fit_model
from cohortcast.sim.frames.fit import fit_frames
from engine import made_up
from engine.movers import JUMP_OFF, Area, aged, around, at_ages, spec

STUDENTS = slice(19, 23)


def students(year, population):
    """They come at 19 and 20, and as many leave at 23 to 25."""
    moves = at_ages({19: 0.6, 20: 0.4, 23: -0.45, 24: -0.35, 25: -0.2})
    return 0.04 * population.sum(axis=(0, 1)) * moves


def workers(per_head):
    return lambda year, population: per_head * population.sum(axis=(0, 1)) * around(27, 8)


def pensioners_leave(year, population):
    return workers(0.003)(year, population) - 0.004 * aged(population) * (AGES >= 62)[:, None, None]


def by_chance(seed, students=0.0):
    """Each year 4% of every cohort leave and as many are expected to come, besides students."""
    rng = np.random.default_rng(seed)

    def rule(year, population):
        cohorts = aged(population)
        movers = 0.04 * cohorts * (AGES < 70)[:, None, None]
        coming = movers + students * population.sum() * at_ages({19: 1})
        leaving = movers + (students > 0) * 0.6 * cohorts * (AGES == 23)[:, None, None]
        return np.maximum(rng.poisson(coming) - rng.poisson(leaving), -cohorts)

    return rule


def only_errors(year, population):
    """What a closed population's accounts leave: a few people, mostly where many die."""
    rng = np.random.default_rng(year)
    return around(80, 10) * (rng.normal(0, 150, population.shape) + 20)


def people(stocks, ages=slice(None)):
    return stocks[:, ages].sum(axis=(1, 2))


def median(values):
    return np.median(values, axis=-1)


@pytest.mark.parametrize("assumed", [None, 1.0])
def test_a_university_town_keeps_its_students(assumed):
    town = Area.of(students, size=1e5, before=100)
    paths = town.migration(20)
    stocks, _ = town.forecast(paths.fixed_at(np.full(20, assumed)) if assumed else paths)
    truth = town.truth(20)
    for ages in (STUDENTS, slice(26, 40)):
        assert_allclose(median(people(stocks, ages)), people(truth, ages)[:, 0], rtol=0.025)


def test_those_who_leave_are_a_share_of_those_who_are_there():
    town = Area.of(students, size=1e5, before=100)
    paths = town.migration(1).fixed_at(np.ones(1))
    usual = town.stocks[..., -1:].repeat(250, axis=-1).astype("f4")
    without_a_year = usual * np.where(AGES == 22, 0.01, 1).astype("f4")[:, None, None]
    leavers = [-paths.in_year(0, now)[23].sum(axis=0).mean() for now in (usual, without_a_year)]
    assert leavers[0] == pytest.approx(0.04 * 0.45 * usual[..., 0].sum(), rel=0.03)
    assert leavers[1] < 0.02 * leavers[0]


def test_no_net_migrants_at_all_is_a_closed_population_but_for_observed_years():
    town = Area.of(students, size=1e5, before=100)
    paths = town.migration(3).fixed_at(np.zeros(3)).with_totals(np.array([50, np.nan, np.nan]))
    _, flows = town.forecast(paths)
    assert_allclose(flows[0].sum(axis=(0, 1)), 50, atol=0.05)
    assert not flows[1:].any()


def test_the_old_go_on_leaving_at_their_rate():
    country = Area.of(pensioners_leave, years=19)
    stocks, flows = country.forecast(country.migration(40))
    rate = flows[-1, 65:].sum(axis=(0, 1)) / aged(stocks[-2])[65:].sum(axis=(0, 1))
    assert rate.mean() == pytest.approx(-0.004, rel=0.15)


def test_a_pattern_of_a_few_years_fades():
    def for_a_while(year, population):
        return students(year, population) * 0.1 * (year >= JUMP_OFF - 6)

    town = Area.of(for_a_while, years=25)
    stocks, flows = town.forecast(town.migration(40).fixed_at(np.ones(40)))
    arriving = median(flows[:, 19].sum(axis=1) / people(stocks)[:-1]) / (0.004 * 0.6)
    assert arriving[0] > 0.4
    assert abs(arriving[-1]) < 0.15


@pytest.mark.parametrize(
    ("model", "settings"),
    [("default", ()), ("default-2026", ("migration.standard_if_noise=true",))],
)
def test_assumed_migrants_have_standard_ages_where_the_past_is_noise(model, settings):
    closed = Area.of(only_errors, size=2e6)
    paths = closed.migration(1, model=model, settings=settings).fixed_at(np.full(1, 1e4))
    _, flows = closed.forecast(paths)
    assert 0.02 < median(flows[0, 60:].sum(axis=(0, 1))) / 1e4 < 0.05


@pytest.mark.parametrize(
    ("rule", "words"), [(only_errors, "only noise"), (students, "drops that exchange")]
)
def test_the_first_default_says_when_its_assumed_ages_mislead(rule, words):
    def note(rule):
        return fit_model(spec("default-2026"), Area.of(rule).past()).migration.assumption_note

    assert words in note(rule)
    assert note(workers(0.003)) is None


@pytest.mark.parametrize("year", [JUMP_OFF - 4, JUMP_OFF - 1])
def test_a_year_of_refugees_enters_neither_the_level_nor_the_ages(year):
    def with_refugees(now, population):
        fleeing = (now == year) * 0.05 * population.sum() * (around(8, 4) + around(70, 6)) / 2
        return workers(0.003)(now, population) + fleeing

    def later(area):
        stocks, flows = area.forecast(area.migration(12, past := area.past(), is_central=True))
        by_age = np.add.reduceat(flows[-1].sum(axis=1), [0, 15, 60]) / people(stocks)[-2]
        return median(by_age), " ".join(note.text for note in past.notes)

    (struck, notes), (calm, _) = later(Area.of(with_refugees)), later(Area.of(workers(0.003)))
    assert_allclose(struck, calm, atol=0.05 * calm.sum())
    assert f"The migrants of {year} were unlike" in notes


def test_totals_alone_go_on_at_standard_ages():
    country = Area.of(lambda year, population: 5000 * around(50, 3), size=1.6e6)
    past = country.past(with_ages=False)
    _, flows = country.forecast(country.migration(5, past))
    assert median(flows[0].sum(axis=(0, 1))) == pytest.approx(5000, rel=0.05)
    assert 20 <= median(flows[0].sum(axis=1)).argmax() <= 26
    assert any("standard ones" in note.text for note in past.notes)


def test_a_fit_without_ages_can_be_stored():
    past = Area.of(workers(0.003)).past(with_ages=False)
    residuals = [
        rows for name, rows in fit_frames(fit_model(spec("default"), past)) if name == "residuals"
    ]
    assert residuals[-1]["component"][0] == "migration"
    assert residuals[-1]["residual"].is_null().all()


def test_totals_lengthen_the_series_by_age_also_after_the_jump_off():
    later = pl.DataFrame({"year": [2020, 2021], "net_migrants": [9e4, 8e4], "source": "tidy"})
    past = made_up.past(
        residual_migration=lambda frame: frame.filter(pl.col("year") >= 2005),
        migration_totals=lambda frame: pl.concat([frame, later], how="diagonal_relaxed"),
    )
    index = fit_model(spec("default"), past).processes["migration.total"].index
    assert index.years.tolist() == list(range(1970, 2022))
    last_stock = made_up.tables("DEMO")["total_population"]["persons"][-1]
    assert index.values[-1] == pytest.approx(8e4 * 1e6 / last_stock)


def test_a_mean_between_censuses_is_not_taken_for_calm():
    country = Area.of(workers(0.001), size=1e7, years=20)  # a size whose usual volatility is 1

    def volatility(source):
        model = fit_model(spec("default"), country.past(with_ages=False, source=source))
        return model.processes["migration.total"].estimates()["volatility_ratio"].value

    assert volatility("residual") > 0.8
    assert volatility("tidy") < 0.6


def test_an_area_without_any_migration_gets_the_prior_and_a_note():
    country = Area.of(workers(0.003))
    past = country.past(with_ages=False, with_totals=False)
    _, flows = country.forecast(country.migration(1, past))
    lower, middle, upper = np.quantile(flows[0].sum(axis=(0, 1)) / 1e6, [0.1, 0.5, 0.9])
    assert lower < -0.003 < -0.001 < middle < 0.001 < 0.003 < upper
    assert any("Nothing is known of the migration" in note.text for note in past.notes)


@pytest.mark.long
@pytest.mark.parametrize(("size", "students"), [(2000, 0), (5000, 0.02), (50_000, 0.02)])
def test_a_town_s_intervals_hold_and_its_medians_are_unbiased(size, students):
    inside, errors = [], []
    for seed in range(8):
        town = Area.of(by_chance(seed, students), size)
        stocks, _ = town.forecast(town.migration(10, seed=seed))
        truth = town.truth(10)
        for ages in (slice(None), STUDENTS, slice(30, 40)):
            outcome = people(truth, ages)[[1, 10], 0]
            lower, middle, upper = np.quantile(people(stocks, ages)[[1, 10]], [0.1, 0.5, 0.9], 1)
            inside.append((lower <= outcome) & (outcome <= upper))
            errors.append((middle - outcome) / (upper - lower))
    assert np.mean(inside, axis=0).min() >= 0.66  # of 24 cases, where 80% give 19 +- 2
    assert np.abs(np.mean(errors, axis=0)).max() < 0.2


def test_chance_is_not_frozen_into_a_town_s_ages():
    town = Area.of(by_chance(1), size=2000)
    migration = fit_model(spec("default"), town.past()).migration
    past_mean = 1e6 * town.flows.mean(axis=-1) / town.stocks[..., -1].sum()
    kept = migration.factors.level, migration.factors.loadings[..., 1]
    assert sum(np.abs(pattern).sum() for pattern in kept) < 0.1 * np.abs(past_mean).sum()
    assert migration.moves.sum() == pytest.approx(0.08 * 0.82, rel=0.2)  # 82% are under 70


@pytest.mark.parametrize("per_head", [0.08, -0.025])
def test_migration_neither_compounds_for_ever_nor_empties_a_country(per_head):
    country = Area.of(lambda year, now: per_head * aged(now) * around(25, 15) * 140, years=20)
    stocks, flows = country.forecast(country.migration(100))
    rates = flows.sum(axis=(1, 2)) / people(stocks)[:-1]
    last = country.flows[..., -1].sum() / country.stocks[..., -2].sum()
    assert median(rates[0]) == pytest.approx(last, rel=0.15)
    assert abs(median(rates[-1])) < 0.15 * abs(last)
    assert np.abs(rates.sum(axis=0)).max() < 1.05  # the limit, but for the smaller losses
    if per_head < 0:  # nearly every path keeps more people than the rule would, which leaves 3%
        assert np.quantile(people(stocks)[-1], 0.025) > people(country.truth(100))[-1, 0]


@pytest.mark.parametrize(
    "settings",
    [
        ("migration.unisex=true",),
        ("migration.max_age=110",),
        ("migration.window=2",),
        ("migration.per_head=false", "migration.index.process=constant"),
    ],
)
def test_other_settings_start_from_the_same_migrants(settings):
    country = Area.of(pensioners_leave)
    _, flows = country.forecast(country.migration(1, settings=settings, is_central=True))
    assert flows[0, ..., 0].sum() == pytest.approx(country.flows[..., -1].sum(), rel=0.12)


def test_a_large_country_has_a_narrower_limit():
    country = Area.of(workers(0.015), size=4e7, years=20)
    stocks, flows = country.forecast(country.migration(100))
    sums = (flows.sum(axis=(1, 2)) / people(stocks)[:-1]).sum(axis=0)
    assert sums.max() == pytest.approx((4e6 / people(stocks)[0, 0]) ** 0.25, rel=0.03)
