"""The made-up country as offices with fewer means, or an eye on the future, would publish it."""

from datetime import date

import numpy as np

from observed.world import (
    ABRIDGED,
    AGES,
    ASFR,
    ASMR,
    BIRTHS,
    DEATHS,
    MIGRANTS,
    SEXES,
    STOCKS,
    YEARS,
    Row,
    by_age,
    by_mother,
    grouped,
    of_years,
)

THIS_YEAR = date.today().year
MIDYEAR = {year: (STOCKS[year] + STOCKS[year + 1]) / 2 for year in YEARS}
QX = ASMR / (1 + ASMR / 2)
TOWNS = {f"TOWN{size}-{copy}": size for size in (2_000, 10_000) for copy in range(4)}
TOWN_YEARS = range(2000, 2012)
# Higher and flatter than the standard schedule, so that leaning on that would show.
TOWN_ASMR = np.tile(1 / (1 + np.exp(0.11 * (110 - AGES) - 0.7)), (2, 1))


def areas() -> dict[str, list[Row]]:
    towns = {geo: _town(size, seed) for seed, (geo, size) in enumerate(TOWNS.items())}
    return {**towns, **_censuses(), **_midyear(), **_futures(), **_life_tables(), **_slips()}


def vital_events(years=YEARS, starts=AGES) -> list[Row]:
    return by_age("deaths", of_years(DEATHS, years), starts) + by_mother(
        "births", of_years(BIRTHS, years)
    )


def _town(size: int, seed: int) -> list[Row]:
    """A stationary town. Deaths are drawn at the start of the year, and split between two ages."""
    random = np.random.default_rng(seed)
    alive = np.exp(TOWN_ASMR / 2 - TOWN_ASMR.cumsum(axis=1))
    expected = size * alive / alive.sum()
    stocks, deaths = {TOWN_YEARS[0]: random.poisson(expected)}, {}
    for year in TOWN_YEARS:
        early = random.binomial(stocks[year], 1 - np.exp(-TOWN_ASMR / 2))
        aged = np.column_stack([random.poisson(expected[:, 0]), (stocks[year] - early)[:, :-1]])
        late = random.binomial(aged, 1 - np.exp(-TOWN_ASMR / 2))
        stocks[year + 1], deaths[year] = aged - late, early + late
    return by_age("population", stocks) + by_age("deaths", deaths)


def _censuses() -> dict[str, list[Row]]:
    def counted(*years: int, starts=AGES) -> list[Row]:
        return by_age("population", of_years(STOCKS, years), starts) + vital_events(starts=starts)

    totals = [(year, "net_migrants", "", "", "", MIGRANTS.sum()) for year in YEARS]
    return {
        "COUNTED": counted(2000, 2005),
        "COUNTED-GROUPS": counted(2001, 2005, starts=ABRIDGED) + totals,
        "COUNTED-TOTAL": [*counted(2000, 2005), (2002, "population", "", "", "", 9_900_000)],
        "COUNTED-ONCE": counted(2000) + totals,
        "COUNTED-RATES": by_age("population", of_years(STOCKS, [2000, 2005]))
        + by_age("asmr", dict.fromkeys(YEARS, ASMR))
        + by_mother("asfr", dict.fromkeys(YEARS, ASFR))
        + [(2004, "deaths", "", "", "", 123_456)],
    }


def _midyear() -> dict[str, list[Row]]:
    def stocks(years) -> list[Row]:
        return by_age("population_midyear", {year: MIDYEAR[year] for year in years})

    return {
        "JULY": stocks(YEARS) + vital_events(),
        "JULY-CUT": stocks(range(2000, 2003)) + vital_events(range(2000, 2003)),
        "JULY-CENSUS": stocks([2000, 2004]) + vital_events(),
        "JULY-ONCE": stocks([2004]) + vital_events(range(2000, 2004)),
    }


def _futures() -> dict[str, list[Row]]:
    past = range(THIS_YEAR - 6, THIS_YEAR - 2)
    planned = range(past.stop, THIS_YEAR + 20)
    history = by_age("population", dict.fromkeys([*past, past.stop], STOCKS[2000]))
    history += by_mother("births", dict.fromkeys(past, BIRTHS[2000]))
    plan = by_mother("asfr", dict.fromkeys(planned, 1.25 * ASFR))

    def inflation(years) -> list[Row]:
        return [(year, "inflation", "", "", "", 0.02) for year in years]

    return {
        "PLANNED": history + plan,
        "PLAN-ONLY": plan,
        "UNFINISHED": inflation(range(THIS_YEAR - 2, THIS_YEAR + 1)),
        "OUTLOOK": inflation(range(THIS_YEAR - 30, THIS_YEAR + 3)),
    }


def _life_tables() -> dict[str, list[Row]]:
    def abridged(qx: np.ndarray) -> dict[str, float]:
        return {age: -np.expm1(log) for age, log in grouped(np.log1p(-qx), ABRIDGED).items()}

    return {
        "QX": by_age("qx", {2000: np.column_stack([QX[:, :100], [1, 1]])}, range(101)),
        "QX-GROUPS": [
            (2000, "qx", sex, age, "", 1 if age == "85+" else value)
            for sex, qx in zip(SEXES, QX, strict=True)
            for age, value in abridged(qx).items()
        ],
    }


def _slips() -> dict[str, list[Row]]:
    heaped = {year: np.round(STOCKS[year] * np.where(AGES % 5, 0.75, 2)) for year in (2000, 2001)}
    return {
        "HEAPED": by_age("population", heaped) + vital_events([2000]),
        "FEWDEATHS": by_age("population", STOCKS) + by_age("deaths", {2000: DEATHS[2000] / 1000}),
        "HEAPED_": [(2000, "inflation", "", "", "", 0.02)],
        "FEWDEATHSS": [(2000, "inflation", "", "", "", 0.02)],
    }
