"""The default model's pattern of mothers' ages, its sex ratio, and what other models refuse."""

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose

from cohortcast.sim.age_models.moving.pattern import Pattern
from cohortcast.warehouse.errors import UserError
from engine.made_up import JUMP_OFF, MOTHERS, bell
from engine.mothers import MIDDLES, VILLAGE, area, forecast, median, schedule
from spec_text import load_spec

pytestmark = pytest.mark.filterwarnings("error")

STEADY = schedule(np.full(12, 1.6))


def peaks(shares):
    return np.sum(np.diff(np.sign(np.diff(shares[3:36]))) < 0)


def per_100_girls(boys):
    return 100 * boys / (1 - boys)


def test_the_pattern_has_the_mean_age_asked_for():
    pattern = Pattern.standard(MOTHERS, load_spec("default").fertility.standard)
    mean_ages, totals = np.meshgrid([24.0, 28, 32, 36], [0.8, 2, 7])
    shares = pattern.shares(mean_ages, totals)
    assert_allclose(shares.sum(axis=0), 1, rtol=1e-5)
    misses = np.abs(np.tensordot(MIDDLES, shares, 1) - mean_ages)
    assert misses[:, 1:3].max() < 0.02
    assert misses.max() < 0.3  # in corners that no country has reached


def test_postponement_goes_on_and_slows():
    paths = forecast(area(schedule(np.full(30, 1.5), np.linspace(27.1, 30, 30))), 80)
    mean_age = median(paths.mean_age)
    assert mean_age[0] == pytest.approx(30.1, abs=0.03)
    assert 30.6 < mean_age[9] < 31
    assert mean_age[-1] - mean_age[-11] < 0.3
    assert_allclose(paths.tfr, paths.indices["fertility.total"], rtol=1e-5)


def test_postponement_waits_for_low_fertility():
    high, low = (forecast(area(schedule(np.full(30, tfr), 29)), 30) for tfr in (7.4, 1.4))
    assert median(high.mean_age)[-1] < 29.3 < 30 < median(low.mean_age)[-1]


def test_a_large_country_keeps_its_own_pattern():
    own = 0.3 * bell(MIDDLES, 21, 2.5) + 0.7 * bell(MIDDLES, 32, 4.5)
    paths = forecast(area(np.tile(1.7 * own, 20), seed=1))
    assert np.abs(paths.first_shares - own[:, 0]).sum() / 2 < 0.015
    assert peaks(paths.first_shares) == 2
    assert median(paths.tfr)[0] == pytest.approx(1.7, rel=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_a_villages_noise_is_not_frozen_in(seed):
    women = np.random.default_rng(seed).poisson(VILLAGE, STEADY.shape)
    women[18, -1] = 0
    past = area(STEADY, women, seed)
    shares = forecast(past).first_shares
    assert peaks(shares) == 1
    assert np.abs(shares - STEADY[:, 0] / 1.6).sum() / 2 < 0.1
    assert any("borrow from a standard" in note.text for note in past.notes)


def test_five_year_ages_are_smoothed_and_keep_their_sums():
    starts = np.array([0, 3, 8, 13, 18, 23, 28, 33, 38])
    true, widths = schedule(np.full(12, 4.0), 28), np.diff([*starts, len(MOTHERS)])
    sums = np.add.reduceat(true, starts)
    shares = forecast(area(np.repeat(sums / widths[:, None], widths, axis=0))).first_shares
    assert peaks(shares) == 1
    assert_allclose(np.add.reduceat(shares, starts), sums[:, -1] / 4, atol=0.02)
    assert np.abs(shares - true[:, -1] / 4).sum() / 2 < 0.04


def test_years_known_only_as_totals_do_not_stop_postponement():
    rates = schedule(np.full(30, 1.5), np.linspace(27.1, 30, 30))
    past = area(rates)
    whole = past.fetch
    past.fetch = lambda query: whole(query).filter(pl.col("year") < JUMP_OFF - 3)
    copied = pl.DataFrame({"age": MOTHERS, "asfr": rates[:, -4]})
    past.append(
        "fertility_rates", copied.join(pl.DataFrame({"year": [2017, 2018, 2019]}), how="cross")
    )
    assert median(forecast(past).mean_age)[0] == pytest.approx(30.1, abs=0.1)


@pytest.mark.parametrize("model", ["haerdle-2009", "muns-2015", "vanella-deschermeier-2020"])
def test_models_of_each_ages_changes_refuse_a_village(model):
    with pytest.raises(UserError, match=r"too few births .* `default`"):
        forecast(area(STEADY, VILLAGE, 1), model=model)


def test_a_frozen_profile_says_that_a_village_has_too_few_births():
    past = area(STEADY, VILLAGE, 1)
    forecast(past, model="naive")
    assert any("too few births" in note.text and not note.is_routine for note in past.notes)


def test_an_area_without_births_is_refused():
    with pytest.raises(UserError, match="has no births in 2008-2019"):
        forecast(area(0 * STEADY, VILLAGE))


def test_a_high_sex_ratio_is_kept_at_first_and_returns_slowly():
    past = area(STEADY, 25_000, seed=1, boys=116 / 216)
    ratios = per_100_girls(median(forecast(past, 100).boys))
    assert ratios[0] == pytest.approx(116, abs=1)
    assert 110 < ratios[9] < ratios[0]
    assert ratios[-1] == pytest.approx(105.5, abs=2)
    assert any("boys per 100 girls" in note.text and not note.is_routine for note in past.notes)


def test_a_villages_chance_is_not_taken_for_its_sex_ratio():
    # Over all twelve years, chance gives the ratio a standard error of 14.
    pasts = (area(STEADY, VILLAGE, seed, boys=0.5134) for seed in range(20))
    ratios = [per_100_girls(median(forecast(past).boys)[0]) for past in pasts]
    assert_allclose(ratios, 105.5, atol=2)


@pytest.mark.parametrize(
    ("boys", "settings", "share"),
    [(None, [], 0.5134), (0.54, ["sex_ratio.share_of_boys=0.5"], 0.5)],
)
def test_the_share_of_boys_is_fixed_without_births_by_sex_or_if_given(boys, settings, share):
    assert_allclose(forecast(area(STEADY, boys=boys), 3, settings=settings).boys, share)
