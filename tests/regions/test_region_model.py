"""The regional model, on made-up regions whose right answers are known."""

import numpy as np
import polars as pl
import pytest

from cohortcast.sim.regions.cells import AGE, SEX
from cohortcast.sim.regions.dynamics import move, remove_dead
from cohortcast.sim.regions.evidence import Rows, choose_regions
from cohortcast.sim.regions.hamilton_perry import hamilton_perry
from cohortcast.sim.regions.tables import Table
from regions.made_up_regions import (
    FIRST,
    RATES,
    by_sex,
    counts,
    evidence,
    fit,
    forecast,
    with_shares,
)

TOTAL = np.ones((1, len(AGE)), np.float32)
BREAKS = pl.DataFrame(schema={"year": pl.Int64, "geo": pl.String})
FIVES = by_sex(range(0, 91, 5))


def test_leavers_are_handed_back_by_attraction():
    shares = np.array([[0.75], [0.25]])
    move(shares, leaving=np.array([[0.04], [0.28]]), attraction=np.array([[4.0], [1.0]]))
    assert shares.ravel() == pytest.approx([0.75 - 0.03 + 0.08, 0.25 - 0.07 + 0.02])


def test_the_countrys_deaths_fall_on_regions_by_their_factors():
    shares = np.array([[0.5], [0.5]])
    dead = remove_dead(shares, np.array([[3.0], [1.0]]), np.array([0.2]))
    assert dead.ravel() == pytest.approx([0.15, 0.05])
    assert shares.ravel() == pytest.approx([0.35 / 0.8, 0.45 / 0.8])


def test_single_ages_keep_their_groups_and_run_smoothly_across_them():
    truth = (1000 * np.exp(-AGE / 60))[None].astype(np.float32)
    table = Table(FIRST, np.array([0]), FIVES, truth @ FIVES.T)
    matched = table.matched(np.ones_like(truth))
    assert matched @ FIVES.T == pytest.approx(table.values, rel=1e-5)
    inner = (AGE >= 10) & (AGE < 80)  # the slope flattens at both ends
    assert matched[0, inner] == pytest.approx(truth[0, inner], rel=0.005)  # steps would be 3% off


def test_regions_that_never_changed_stay_as_they_are():
    outcome = forecast(evidence(with_shares([[0.7, 0.2, 0.1]] * 6)), 50)
    assert outcome.population[-1, 0] == pytest.approx(outcome.population[0, 0], rel=1e-4)


@pytest.mark.parametrize("counted", [None, [0, 10], [0]], ids=["yearly", "censuses", "one stock"])
def test_students_do_not_age_in_place(counted):
    town = 0.1 + 0.1 * ((AGE >= 20) & (AGE < 25))
    persons = np.repeat(10_000 * np.array([[town, 1 - town]]), 1 if counted == [0] else 11, axis=0)
    by_age = forecast(evidence(persons, FIVES, counted), 10, (0, 20, 25, 30, 35)).by_age
    students, aged_30 = by_age[-1, 0, 0].sum(axis=0)[[1, 3]] / (10 * 10_000)
    assert students == pytest.approx(0.2, abs=0.02)
    assert aged_30 == pytest.approx(0.1, abs=0.02)


def test_a_boom_goes_on_but_does_not_explode():
    town = 0.01 * 1.03 ** np.arange(11)
    population = forecast(evidence(with_shares(np.c_[town, 1 - town])), 100).population[:, 0, 0]
    growth = population[1:] / population[:-1] - 1
    assert 0.015 < growth[0] < 0.035
    assert growth[-1] < 0.005
    assert population[-1] < 1.03**100 / 4 * population[0]


@pytest.mark.parametrize(("step", "breaks"), [(0.01, [(FIRST + 8, None)]), (0.15, [])])
def test_a_census_or_a_new_boundary_is_not_migration(step, breaks):
    town = 0.1 * (1 + step * (np.arange(9) == 8))
    known = evidence(with_shares(np.c_[town, 1 - town]), breaks=breaks)
    model = fit(known)
    assert not model.is_read[-1, 0]
    assert model.is_step[-1, 0] == (not breaks)
    moved = forecast(known, 1).net_internal_migrants[0, 0, 0]
    assert abs(moved) < 0.02 * step * known.country[-1].sum() * 0.1


def test_the_smaller_region_is_drawn_further_to_the_countrys_rates():
    persons = with_shares([[0.899, 0.1, 0.001]] * 2)
    expected = persons[0] @ RATES.fertility
    births = Table(FIRST, np.arange(3), TOTAL, (expected * [1, 1.5, 1.5])[:, None])
    factors = fit(evidence(persons, births=[births])).fertility[:, (AGE == 30) & (SEX == 0)][:, 0]
    # Poisson counts under a gamma prior of 200 events, against the country's level.
    usual = expected * births.values.sum() / expected.sum()
    assert factors[1:] == pytest.approx(((births.values[:, 0] + 200) / (usual + 200))[1:], rel=1e-3)
    assert factors[1] > 1.35 > 1.1 > factors[2] > 1


def test_a_small_region_has_more_chance():
    outcome = forecast(evidence(with_shares([[0.899, 0.1, 0.001]] * 6)), 1, trajectories=400)
    births = outcome.births[0, :, 2]
    assert births.std() == pytest.approx(births.mean() ** 0.5, rel=0.2)  # as Poisson's
    spread = outcome.population[1].std(axis=0) / outcome.population[1].mean(axis=0)
    assert spread[2] > 2 * spread[1]


def test_regions_that_moved_together_go_on_doing_so():
    swings = np.random.default_rng(0).normal(0, 0.004, (20, 2)).cumsum(axis=0)
    sizes = np.exp(np.repeat(swings * [1, -1], 4, axis=1))
    known = evidence(with_shares(sizes / sizes.sum(axis=1, keepdims=True), 100_000))
    together = np.corrcoef(forecast(known, 10, trajectories=200).population[-1].T)
    assert together[0, 1] > 0.15 > -0.15 > together[0, 7]


def test_empty_cells_and_a_hamlet_leave_no_cell_negative():
    persons = with_shares([[0.9, 0.1, 0.0]] * 4).astype(np.float32)
    persons[:, 2, [30, 150]] = 1
    persons[:, :, AGE > 100] = 0
    outcome = forecast(evidence(persons), 30, range(111), trajectories=20)
    assert outcome.by_age.min() >= 0
    assert outcome.by_age[-1].sum(axis=1) == pytest.approx(
        np.broadcast_to(persons[-1].sum(axis=0).reshape(2, -1), (20, 2, 111)), rel=1e-5
    )


def test_hamilton_perry_by_hand():
    earlier = np.full((2, 2, 11), 1e6)
    latest = earlier * np.array([2.0, 1.0])[:, None, None]
    [step] = hamilton_perry(earlier, latest, np.full((1, 2, 11), 10.0))
    assert step[:, :, 5].ravel() == pytest.approx([8, 8, 2, 2], rel=1e-5)  # 2 x 2 against 1 x 1


@pytest.mark.parametrize(
    ("others", "standing"),
    [
        ({"A": {2000: 900, 2001: 1000}}, ["A"]),
        ({"A": {2000: 900, 2001: 900}, "C": {2001: 100}}, ["A", "C"]),
        ({"A": {2000: 940, 2001: 940}}, ["A", "B"]),
    ],
    ids=["absorbed", "renamed", "late"],
)
def test_a_region_whose_series_ends_stands_unless_others_took_its_people(others, standing):
    regions = pl.DataFrame({"geo": ["A", "B", "C"], "division": "town", "is_replaced": False})
    rows = Rows(regions, counts(B={2000: 100}, **others), BREAKS).known_in(2001)
    country = pl.DataFrame({"year": [2001], "sex": "male", "age": 0, "persons": 1000.0})
    assert choose_regions(rows, country, "XXX") == (2001, standing)


def test_former_regions_beside_those_carried_back_do_not_count_twice():
    regions = pl.DataFrame({"geo": ["A", "NEW", "OLD"], "division": "town", "is_replaced": False})
    own = counts(A={2000: 950, 2005: 950}, NEW={2000: 50, 2005: 50}, OLD={2000: 50})
    country = pl.DataFrame({"year": [2000], "sex": "male", "age": 0, "persons": 1000.0})
    rows = Rows(regions, own, BREAKS).known_in(2000)
    assert choose_regions(rows, country, "XXX") == (2000, ["A", "NEW"])
