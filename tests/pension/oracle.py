"""The pension rules worked out person by person and year by year, independently of the SQL."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal

import numpy as np

from pension.made_up import AGES, EMPLOYMENT


def german_age(cohort: int) -> float:
    """§§ 35 and 235(2) SGB VI."""
    months = max(cohort - 1946, 0) if cohort <= 1958 else 12 + 2 * (cohort - 1958)
    return 65 + min(months, 24) / 12


def ages_by_cohort(years, age_of=german_age) -> np.ndarray:
    """Year x 1 x age: the retirement age of those who have that age on 1 January."""
    return np.array([[[age_of(year - age - 1) for age in AGES]] for year in years])


def employment(retirement_ages, response=1.0) -> np.ndarray:
    """The rates of 2024 by sex and age, later from 50 on by the months that retirement is."""

    def months(ages):
        return np.round(12 * np.clip(ages - AGES, 0, 1).sum(axis=-1, keepdims=True))

    delay = response * (months(retirement_ages) - months(ages_by_cohort([2024])[0])) / 12
    like = np.where(AGES < 50, AGES, np.maximum(AGES - delay, 49))
    return np.concatenate([np.interp(like, AGES, rates) for rates in EMPLOYMENT], axis=-2)


def head_counts(cells, retirement_ages, weights=1.0) -> tuple[np.ndarray, np.ndarray]:
    """Contributors and pensioners; the last two axes of `cells` are sex and age."""
    retired = np.clip(AGES + 1 - retirement_ages, 0, 1)
    contributors = cells * weights * (1 - retired) * (AGES >= 20)
    return contributors.sum(axis=(-2, -1)), (cells * retired).sum(axis=(-2, -1))


def ratio(cells, retirement_ages, weights=1.0) -> np.ndarray:
    contributors, pensioners = head_counts(cells, retirement_ages, weights)
    return pensioners / contributors


def up_to_cent(euros: float) -> float:
    return float(Decimal(f"{euros:.9f}").quantize(Decimal("0.01"), ROUND_CEILING))


def protect(value: float, backlog: float, factor: float) -> tuple[float, float]:
    """§ 68a SGB VI."""
    if factor < 1:
        return value, backlog * factor
    halved = 1 + (factor - 1) / 2
    if backlog * halved > 1:
        return round(value * factor * backlog, 2), 1.0
    return round(value * halved, 2), backlog * halved


@dataclass
class GermanScheme:
    """The scheme from its accounts of 2025. Dictionaries are by year; money is in bn EUR."""

    contributors: dict[int, float]
    pensioners: dict[int, float]
    wage_growth: dict[int, float]
    cap: float = 1.0
    floor: float = 0.0
    peg: float = 0.48
    pegged_until: int = 2031
    is_refunded: bool = True
    vat_growth: float | None = None
    health_rise: tuple[int, float] = (9999, 0.0)

    def __post_init__(self) -> None:
        self.wage = {2024: 40.79 / 42.52, 2025: 1.0}
        self.bill = dict(self.wage)
        for year in sorted(self.contributors)[1:]:
            self.wage[year] = self.wage[year - 1] * (1 + self.wage_growth[year])
            self.bill[year] = self.wage[year] * self.contributors[year] / self.contributors[2025]
        self.rate = {2025: 0.186, 2026: 0.186}
        self.value = {2024: 39.32, 2025: 40.79, 2026: 42.52}
        self.gap = {2025: 0.0, 2026: 0.0}
        self.reserve = {2025: 41.303}
        self.general = {2025: 60.798}
        self.protected_years = 0

    def level(self, year: int, value: float, rate: float) -> float:
        rise = self.health_rise[1] if year >= self.health_rise[0] else 0
        pension = value / 42.52 * (0.8765 - rise / 2) / 0.8765
        pay = self.wage[year - 1] * (1 - (rate + 0.237 + rise) / 2) / (1 - (0.186 + 0.237) / 2)
        return 0.48 * pension / pay

    def factor(self, year: int) -> float:
        quotient = {y: self.pensioners[y] / self.contributors[y] for y in (year - 1, year - 2)}
        wages = self.wage[year - 1] / self.wage[year - 2]
        burden = (96 - 100 * self.rate[year - 1]) / (96 - 100 * self.rate[year - 2])
        return wages * burden * (1 + 0.25 * (1 - quotient[year - 1] / quotient[year - 2]))

    def set_value(self, year: int, formula: float, rate: float) -> None:
        def value_at(level: float) -> float:
            return up_to_cent(level / self.level(year, 1, rate))

        self.gap[year] = self.gap[year - 1]
        if year > self.pegged_until:
            self.value[year] = max(formula, value_at(self.floor * 0.48))
            return
        self.value[year] = max(self.value[year - 1], value_at(max(self.peg, self.floor * 0.48)))
        if self.is_refunded:
            self.gap[year] = max(0, 1 - formula / self.value[year])

    def close(self, year: int, rate: float) -> tuple[float, float, float]:
        """Reserve, a month's own spending and general subsidy, were the rate `rate`."""
        rise = self.health_rise[1] if year >= self.health_rise[0] else 0
        spending = 379.420 * (1 + rise / 2) + 32.199
        per_euro = spending * self.pensioners[year] / self.pensioners[2025] / (39.32 + 40.79)
        halves = (year - 1, year)
        outlay = sum(per_euro * self.value[y] for y in halves) + 14.902 * self.bill[year]
        refund = sum(per_euro * self.value[y] * self.gap[y] for y in halves)
        general = self.general[year - 1] * self.wage[year - 1] / self.wage[year - 2]
        general *= rate / self.rate[year - 1]
        vat = self.bill[year] if self.vat_growth is None else (1 + self.vat_growth) ** (year - 2025)
        subsidies = general + 15.718 * vat + 17.586 * self.bill[year - 1] / self.bill[2024]
        income = (321.552 * rate / 0.186 + 6.951) * self.bill[year] + subsidies + refund
        return self.reserve[year - 1] + income - outlay, (outlay - general - refund) / 12, general

    def choose_rate(self, year: int) -> float:
        """§ 158 SGB VI, by trying one tenth of a point after the other."""

        def months(tenths: int) -> float:
            reserve, month, _ = self.close(year, tenths / 1000)
            return reserve / month

        tenths = round(self.rate[year - 1] * 1000)
        while months(tenths) < 0.3:
            tenths += 1
        while months(tenths - 1) >= 1.5:
            tenths -= 1
        return min(tenths / 1000, self.cap)

    def project(self) -> "GermanScheme":
        self.reserve[2026], _, self.general[2026] = self.close(2026, 0.186)
        formula, backlog = 42.52, 1.0
        for year in range(2027, max(self.contributors) + 1):
            if year > self.pegged_until:
                formula = self.value[year - 1]
            if year == self.pegged_until + 1:
                backlog = 1.0
            formula, backlog = protect(formula, backlog, self.factor(year))
            self.protected_years += not math.isclose(backlog, 1)
            self.set_value(year, formula, self.rate[year - 1])
            self.rate[year] = rate = self.choose_rate(year)
            reserve, month, _ = self.close(year, rate)
            from_state = max(0.3 * month - reserve, 0)
            self.set_value(year, formula, rate)
            reserve, _, self.general[year] = self.close(year, rate)
            self.reserve[year] = reserve + from_state
        return self
