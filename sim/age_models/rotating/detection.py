"""Finding the years of war, disaster or pandemic in an area's deaths.

A crisis begins with a jump in the deaths of some band of ages, beyond what the band's trend, its
volatility and chance allow. It lasts while they stay above the trend that peace was on, and after
two years only while they also stay above its last level: gains that merely stall are no crisis.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from cohortcast.sim.age_models.rotating.likelihood import USUAL_DRIFT, Counts, Mask
from cohortcast.sim.core.arrays import OPEN_AGE, Floats, Ints

AGE_BANDS = ((0, 14), (15, 44), (45, 64), (65, OPEN_AGE))  # of each sex
BROAD_BANDS = ((65, OPEN_AGE), (0, OPEN_AGE))  # of both together
LEAST_EXCESS, LEAST_BROAD_EXCESS = 0.25, 0.04  # in the log of the deaths
BEGINS, GOES_ON, SIGNIFICANT = 4.0, 2.5, 2.0  # in standard errors
LONGEST = 10  # years; what outlasts this, or the peace before it, is the area's new level
REBOUND_YEARS = 5
YEARS_AGAINST_TREND = 2  # apart from known ones
VOLATILITY = (0.01, 0.1)  # the range of the standard deviation of a band's annual change
MODELLED = 0.15  # deaths that vary by less than this share of chance cannot have been counted
TREND_SD, TREND_CHANGE_SD = 0.015, 0.004


def band_cells(ages: Ints, sexes: int) -> Floats:
    """1 for the cells of each band: [band, age, sex]. The last band has them all."""
    bands = [(span, sex) for span in AGE_BANDS for sex in np.eye(sexes)]
    bands += [(span, np.ones(sexes)) for span in BROAD_BANDS]
    return np.array([np.outer((ages >= low) & (ages <= high), sex) for (low, high), sex in bands])


@dataclass(frozen=True)
class Bands:
    years: Ints
    deaths: Floats  # [year, band]
    usual: Floats  # the deaths at the mean rates of all years

    @classmethod
    def of(cls, counts: Counts) -> "Bands":
        cells = band_cells(counts.ages, counts.deaths.shape[1])
        mean = counts.deaths.sum(axis=-1) / np.maximum(counts.exposures.sum(axis=-1), 1e-9)
        deaths, usual = (
            np.tensordot(cells, values).T
            for values in (counts.deaths, mean[..., None] * counts.exposures)
        )
        return cls(counts.years, deaths, np.maximum(usual, 1e-3))

    @property
    def levels(self) -> Floats:
        return np.log((self.deaths + 0.5) / self.usual)

    def changes(self) -> tuple[Floats, Floats]:
        """The changes [year, band] less their usual size, and their variances by chance alone."""
        spans = np.diff(self.years)[:, None]
        changes, chance = np.diff(self.levels, axis=0), 1 / (self.usual + 0.5)
        return changes - spans * np.median(changes / spans, axis=0), chance[1:] + chance[:-1]

    def variances(self) -> Floats:
        """Of each band's annual change apart from chance, robustly."""
        if len(self.years) < 3:
            return np.full(self.deaths.shape[1], np.prod(VOLATILITY))
        changes, chance = self.changes()
        beyond_chance = _robust_variance(changes, axis=0) - chance.mean(axis=0)
        return np.asarray(beyond_chance.clip(*np.square(VOLATILITY)))

    def share_of_chance(self) -> float:
        """How much of the variance of counted deaths these have, at the most.

        Estimates from a model are smoother than counts can be, and then say more than their number.
        """
        if len(self.years) < 6:
            return 1.0
        changes, chance = self.changes()
        # Rare deaths are often none in two years running, which is no sign of a model.
        is_telling = (self.deaths > 0).all(axis=0)
        if is_telling.sum() < 4:
            return 1.0
        dispersion = _robust_variance((changes / np.sqrt(chance))[:, is_telling], axis=None)
        return 1.0 if dispersion > MODELLED else max(2 * float(dispersion), 1e-3)

    def in_order(self, at: slice) -> "Bands":
        return Bands(self.years[at], self.deaths[at], self.usual[at])


def crisis_years(counts: Counts, known: Collection[int]) -> Mask:
    """Which of the years are a crisis. At least one is not."""
    bands = Bands.of(counts)
    variances = bands.variances()
    # One that the series opens with can be seen only from the years after it.
    from_the_end = _struck(bands.in_order(slice(None, None, -1)), variances, known)[::-1]
    opening = int(from_the_end.argmin())
    later = _struck(bands.in_order(slice(opening, None)), variances, known)
    return np.concatenate([from_the_end[:opening], later])


def _struck(bands: Bands, variances: Floats, known: Collection[int], earlier: int = 0) -> Mask:
    """The first year counts as peace. `earlier` years came before it."""
    years, levels = bands.years, bands.levels
    least = np.full(len(variances), LEAST_EXCESS)
    least[-len(BROAD_BANDS) :] = LEAST_BROAD_EXCESS
    trend = _Trend(levels[0], variances, 1 / (bands.deaths[0] + 0.5))
    struck, falls, onset = np.zeros(len(years), bool), np.zeros_like(levels), 1
    overall, before, has_begun = np.zeros(len(years)), np.zeros_like(least), False
    last_level = trend.level
    for at in range(1, len(years)):
        trend.advance(years[at] - years[at - 1])
        lasted = len(set(years[onset:at].tolist()) - set(known))
        level = trend.level if lasted < YEARS_AGAINST_TREND else np.maximum(trend.level, last_level)
        expected = bands.usual[at] * np.exp(level)
        excess, chance = log_excess(bands.deaths[at], expected)
        error = np.sqrt(trend.variance + chance)
        # Deaths that are back after a sudden fall, as after an incomplete year, are no crisis.
        beyond = excess - falls[max(onset - REBOUND_YEARS, 0) : onset].sum(axis=0)
        # Known years without a jump hide a slow rise from the trend, and that is no crisis.
        if has_begun:
            is_excess = np.any(beyond > np.maximum(GOES_ON * error, least))
        else:
            of_jump = np.sqrt(variances + 2 * chance) if struck[at - 1] else error
            is_excess = np.any(beyond - before > np.maximum(BEGINS * of_jump, least))
        overall[at] = excess[-1]
        is_milder_than_peace = overall[at] < -SIGNIFICANT * np.sqrt(chance[-1])
        is_known = years[at] in known and not is_milder_than_peace
        struck[at] = is_excess or is_known
        has_begun = bool(struck[at] and (has_begun or is_excess))
        before = beyond * struck[at]
        if not struck[at]:
            falls[at] = np.where(excess < -GOES_ON * error, -excess, 0)
            jump = falls[at] * (excess < -BEGINS * error)
            trend.learn(levels[at], 1 / (expected + 0.5), jump)
            onset, last_level = at + 1, trend.level
        elif len(set(years[onset : at + 1].tolist()) - set(known)) > min(LONGEST, earlier + onset):
            # This is the new level. Only years far above it were a crisis.
            start = onset + len(np.trim_zeros(overall[onset:at] > overall[at] + LEAST_EXCESS, "b"))
            anew = _struck(bands.in_order(slice(start, None)), variances, known, earlier + start)
            return np.concatenate([struck[:start], anew])
    return struck


class _Trend:
    """The Kalman filter of a local linear trend, for the log death rates of all bands at once."""

    def __init__(self, level: Floats, variances: Floats, chance: Floats) -> None:
        # An annual change has two years' noise and one step of the level, all equally large.
        self._noise = self._step = variances / 3
        self.level, self._slope = level, np.full_like(level, USUAL_DRIFT)
        self._of_level, self._of_slope = self._noise + chance, np.full_like(level, TREND_SD**2)
        self._of_both = np.zeros_like(level)

    @property
    def variance(self) -> Floats:
        """Of a year's forecast, apart from chance."""
        return self._of_level + self._noise

    def advance(self, years: int) -> None:
        self.level = self.level + years * self._slope
        self._of_level += years * (2 * self._of_both + years * self._of_slope)
        self._of_level += abs(years) * self._step
        self._of_both += years * self._of_slope
        self._of_slope += abs(years) * TREND_CHANGE_SD**2

    def learn(self, observed: Floats, chance: Floats, jump: Floats) -> None:
        """A `jump` moves the level and leaves the slope."""
        self._of_level += jump**2
        miss, total = observed - self.level, self.variance + chance
        gain, slope_gain = self._of_level / total, self._of_both / total
        self.level, self._slope = self.level + gain * miss, self._slope + slope_gain * miss
        self._of_slope -= slope_gain * self._of_both
        self._of_both *= 1 - gain
        self._of_level *= 1 - gain


def log_excess(deaths: Floats, expected: Floats) -> tuple[Floats, Floats]:
    """The log of their ratio, and the variance that makes it as unlikely as Poisson's deviance."""
    deaths, expected = deaths + 0.1, expected + 0.1
    excess = np.log(deaths / expected)
    deviance = 2 * (deaths * excess - deaths + expected)
    return excess, np.where(deviance > 1e-6, excess**2 / np.maximum(deviance, 1e-6), 1 / expected)


def _robust_variance(values: Floats, axis: int | None) -> Floats:
    return np.asarray((1.4826 * np.median(np.abs(values), axis=axis)) ** 2)
