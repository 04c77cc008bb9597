"""The made-up country under many codes, each with one of the faults that real data have."""

from pathlib import Path

import numpy as np

from observed import gaps
from observed.world import (
    ABRIDGED,
    AGES,
    ASFR,
    ASMR,
    BIRTHS,
    DEATHS,
    MOTHERS,
    SEXES,
    STOCK_YEARS,
    STOCKS,
    YEARS,
    Row,
    by_age,
    by_mother,
    grouped,
    of_years,
    write_eurostat,
    write_hmd,
    write_tidy,
)

STOCK = {2000: STOCKS[2000]}
ARRIVALS = np.round(np.outer([900, 1100], np.exp(-(((AGES - 26) / 14) ** 2) / 2)) + 20)
DEPARTURES = np.round(np.outer([500, 700], np.exp(-(((AGES - 33) / 16) ** 2) / 2)) + 20)
FLOWS = {"immigrants": ARRIVALS, "emigrants": DEPARTURES}
GROUPS = ("eu", "other_europe", "africa", "asia", "overseas", "unknown")
BANDS = [0, 18, 25, 50, 65]
# The share of each group (rows) among the foreigners of each band (columns).
SHARES = np.random.default_rng(7).dirichlet(np.full(len(GROUPS), 3), len(BANDS)).T
EMPLOYMENT = {"15-24": 0.4, "25-34": 0.8, "35-44": 0.9, "45-54": 0.85, "55-64": 0.6, "65+": 0.05}
REBASED = of_years(STOCKS, range(2003, 2006), 0.97)
RECOUNTED = STOCKS[2000] + 5000 * (AGES == 30)

POPULATION = "Population size (abridged)"
DEATH_COUNTS = "Deaths (period 1x1)"


def write_cases(folder: Path) -> None:
    areas = {**_histories(), **_stocks(), **_rates(), **_migration(), **_beside_publishers()}
    areas |= gaps.areas()
    revisions = _revisions()
    write_tidy(folder / "1 tidy.csv", areas | {geo: old for geo, (old, _) in revisions.items()})
    write_tidy(folder / "2 patch.csv", {geo: new for geo, (_, new) in revisions.items()})
    _write_publishers(folder)


def history(starts=AGES, mothers=MOTHERS, until: int = 2005, stocks=STOCKS) -> list[Row]:
    """Everything that is known on 1 January of `until`."""
    rows = by_age("population", stocks, starts) + by_age("deaths", DEATHS, starts)
    rows += by_mother("births", BIRTHS, mothers)
    return [row for row in rows if row[0] < until + (row[1] == "population")]


def _totals(measure: str, values: np.ndarray, year: int = 2000) -> list[Row]:
    sums = [*values.sum(axis=1), values.sum()]
    return [(year, measure, sex, "", "", n) for sex, n in zip([*SEXES, ""], sums, strict=True)]


def _histories() -> dict[str, list[Row]]:
    five_years = [12, *range(15, 55, 5)]
    tiny = {year: np.floor(stock / 20_000) for year, stock in STOCKS.items()}
    return {
        "BASE": history(),
        "BASE-CUT": history(until=2003),
        "GROUPED": history(ABRIDGED, five_years),
        "GROUPED-CUT": history(ABRIDGED, five_years, until=2003),
        "OPEN": by_age("population", STOCKS, range(86)) + by_age("deaths", DEATHS, range(101)),
        "OPEN-CUT": by_age("population", of_years(STOCKS, range(2000, 2004)), range(86))
        + by_age("deaths", of_years(DEATHS, range(2000, 2003)), range(101)),
        "UNCLOSED": history(stocks=of_years(STOCKS, YEARS)),
        "CENSUS": history(stocks=STOCKS | REBASED),
        "TINY": by_age("population", tiny)
        + by_age("deaths", {year: 1.0 * np.tile(AGES % 40 == 30, (2, 1)) for year in YEARS}),
    }


def _stocks() -> dict[str, list[Row]]:
    singles, totals = by_age("population", STOCK), _totals("population", STOCKS[2000])
    both = [
        (2000, "population", "", age, "", n) for age, n in grouped(STOCK[2000].sum(0), AGES).items()
    ]
    foreign = np.floor(STOCK[2000] / 10)
    under_five = [
        (2000, "population", sex, "0-4", "", n[:5].sum())
        for sex, n in zip(SEXES, STOCK[2000], strict=True)
    ]
    to_89 = [row for row in by_age("population", STOCK, range(91)) if row[3] != "90+"]
    return {
        "MIXED": singles + totals + both + by_age("population", STOCK, range(0, 90, 5)),
        "UNDER5": [row for row in by_age("population", STOCK, ABRIDGED) if row[3] != "1-4"]
        + under_five,
        "UNKNOWN": [*singles, (2000, "population", "male", "unknown", "", 50000)],
        "NOPLUS": [
            (*row[:3], row[3].rstrip("+"), *row[4:])
            for row in by_age("population", STOCK, range(86))
        ],
        "REST": to_89 + totals,
        "NATIONS": by_age("population", {2000: STOCK[2000] - foreign}, range(96), "national")
        + by_age("population", {2000: foreign}, range(86), "foreign"),
        "ONESEX": [row for row in singles if row[2] == "female"],
        "NOSEX": both,
        "GAP": [row for row in singles if row[3] != "40"],
        "CUTOFF": to_89,
        "BROAD": by_age("population", STOCK, [0, 15, 65]),
        "NATIONALS": by_age("population", STOCK, nationality="national"),
        "WRONGSUM": singles + _totals("population", 2 * STOCKS[2000]),
    }


def _rates() -> dict[str, list[Row]]:
    asfr = dict.fromkeys(YEARS, ASFR)
    five_year_rates = [
        (2000, "asfr", "", f"{age}-{age + 4}", "", ASFR[age - 12 : age - 7].mean())
        for age in range(15, 50, 5)
    ]
    boys = np.round(BIRTHS[2000] * np.linspace(0.55, 0.48, len(MOTHERS)))
    exposure = by_age("exposure", STOCK)
    return {
        "RATES": by_age("asmr", {2000: ASMR}) + five_year_rates,
        "COUNTS": by_age("deaths", DEATHS) + by_mother("births", BIRTHS),
        "IMPLIED": by_age("population", STOCKS)
        + by_age("deaths", DEATHS)
        + by_mother("asfr", asfr),
        "JOINT": exposure
        + by_mother("births", {2000: boys}, sex="male")
        + by_mother("births", {2000: BIRTHS[2000] - boys}, sex="female"),
        "RATIO": by_mother("asfr", {2000: ASFR})
        + [(2000, "births", sex, "", "", n) for sex, n in zip(SEXES, (480, 520), strict=True)],
        "THOUSANDS": by_age("exposure", {2000: STOCK[2000] / 1000})
        + by_mother("births", {2000: BIRTHS[2000]}),
        "WORK": exposure
        + [
            (2000, "employment_rate", sex, age, "", rate)
            for sex in SEXES
            for age, rate in {**EMPLOYMENT, "15-64": 0.7, "20-64": 0.75}.items()
        ],
        "ECONOMY": [
            (year, measure, "", "", "", value)
            for year, values in {2000: (50, 200, 0.01), 2001: (51, 210, 0.02)}.items()
            for measure, value in zip(
                ("productivity", "wage_index", "inflation"), values, strict=True
            )
        ],
    }


def flows(nationality: str, scale: float = 1, measures=FLOWS) -> list[Row]:
    return [
        row
        for measure, values in measures.items()
        for row in by_age(measure, {2000: values * scale}, nationality=nationality)
    ]


def band_totals(values: np.ndarray) -> np.ndarray:
    """By group and band, for both sexes together."""
    return SHARES * np.add.reduceat(values.sum(axis=0), BANDS)


def _margins(scale: float = 1, groups=GROUPS, measures=FLOWS) -> list[Row]:
    return [
        (2000, measure, "", band, group, total)
        for measure, values in measures.items()
        for group, totals in zip(groups, band_totals(values * scale), strict=False)
        for band, total in zip(grouped(AGES, BANDS), totals, strict=True)
    ]


def _migration() -> dict[str, list[Row]]:
    two, net = flows("national", 0.25) + flows("foreign"), {"net_migrants": ARRIVALS - DEPARTURES}
    return {
        "FLOWS": history() + two + flows("", 1.25),
        "ONEWAY": history() + flows("", measures={"immigrants": ARRIVALS}),
        "CITIZENS": flows("national"),
        "MARGINS": two + _margins(),
        "SCALED": two + _margins(1.02),
        "FEWGROUPS": two + _margins(groups=GROUPS[:2]),
        "NETMARGINS": flows("national", 0.25, net)
        + flows("foreign", 1, net)
        + _margins(measures=net),
    }


def _series(measure: str, values: dict[int, float]) -> list[Row]:
    return [(year, measure, "", "", "", value) for year, value in values.items()]


def _revisions() -> dict[str, tuple[list[Row], list[Row]]]:
    """What an earlier and a later file hold."""
    singles = by_age("population", STOCK)
    economy = _series("productivity", {2000: 50, 2001: 51, 2002: 52})
    economy += _series("inflation", {2000: 0.01, 2001: 0.02, 2002: 0.03})
    return {
        "PATCHED": (singles, [(2000, "population", "male", 40, "", 7)]),
        "MISPATCHED": (singles, [(2000, "population", "male", "85+", "", 7)]),
        "SEXLESSFIX": (singles, [(2000, "population", "", 40, "", 7)]),
        "SEXLESSTABLE": (singles, _stocks()["NOSEX"]),
        "FOREIGNFIX": (singles, [(2000, "population", "male", 40, "foreign", 7)]),
        "BOYSFIX": (by_mother("births", BIRTHS), [(2000, "births", "male", 30, "", 7)]),
        "LATEMARGINS": (flows("national", 0.25) + flows("foreign"), _margins()),
        "REGROUPED": (
            singles + _totals("population", STOCKS[2000]),
            by_age("population", {2000: RECOUNTED}, ABRIDGED) + _totals("population", RECOUNTED),
        ),
        "TWOFLOWS": (flows("national", 0.25) + flows("foreign"), flows("", 2)),
        "CORRECTED": (
            economy,
            _series("productivity", {2001: 50.5}) + _series("inflation", {2001: 0.025}),
        ),
        "NEWBASE": (
            economy,
            _series("productivity", {2001: 100, 2002: 103})
            + _series("inflation", {2001: 0.025, 2002: 0.035}),
        ),
    }


def _beside_publishers() -> dict[str, list[Row]]:
    own = by_age("population", of_years(STOCKS, [2005], 1.1))
    return {
        "AUT": own
        + _totals("population", 3 * STOCKS[2002], 2002)
        + _totals("deaths", DEATHS[2000], 2010),
        "BEL": own,
        "NOR": by_age("population", of_years(STOCKS, range(2003, 2006))),
        "SWE": by_age("population", REBASED),
    }


def _write_publishers(folder: Path) -> None:
    early = of_years(STOCKS, range(2000, 2003))
    moved = {**early, "2003-": STOCKS[2003], "2003+": REBASED[2003], 2004: REBASED[2004]}
    stocks = {"Austria": STOCKS, "Belgium": STOCKS, "Denmark": moved, "Norway": early}
    stocks |= {"Sweden": early, "Finland": of_years(STOCKS, range(2000, 2004))}
    for country, years in stocks.items():
        write_hmd(folder, country, POPULATION, years)
        write_hmd(folder, country, DEATH_COUNTS, DEATHS)
    write_hmd(folder, "Finland", POPULATION, REBASED, modified=2021)
    write_hmd(folder, "Finland", POPULATION, of_years(STOCKS, STOCK_YEARS, 2), modified=2019)
    for country, scale in {"West Germany": 3, "East Germany": 1}.items():
        write_hmd(
            folder, country, POPULATION, dict.fromkeys((1989, 1990, 1991), scale * STOCKS[2000])
        )
        write_hmd(folder, country, DEATH_COUNTS, dict.fromkeys((1989, 1990), scale * DEATHS[2000]))

    for geo in ("AT", "DK", "FI", "NO", "SE", "IT"):
        write_eurostat(folder / f"demo_fasec_{geo}.tsv", geo, by_mother("births", BIRTHS))
    write_eurostat(folder / "demo_pjan.tsv", "IT", by_age("population", STOCKS | REBASED), 2003)
    write_eurostat(folder / "demo_magec.tsv", "IT", by_age("deaths", DEATHS))
    write_eurostat(folder / "demo_fager.tsv", "PT", by_mother("births", BIRTHS))
    write_eurostat(folder / "migr_imm8.tsv", "PT", flows("", measures={"in": ARRIVALS}))
    write_eurostat(folder / "migr_emi2.tsv", "PT", flows("", measures={"out": DEPARTURES}))
    write_eurostat(folder / "demo_magec_ES.tsv", "ES", by_age("deaths", {2000: DEATHS[2000]}))
    _write_midyear_stock(folder / "WPP2024_PopulationBySingleAgeSex_Medium_1950-2023.csv")


def _write_midyear_stock(path: Path) -> None:
    lines = [
        "LocID,ISO3_code,LocTypeName,Location,Variant,Time,MidPeriod,"
        "AgeGrp,AgeGrpStart,AgeGrpSpan,PopMale,PopFemale,PopTotal"
    ]
    female, male = (grouped(values / 1000, range(101)) for values in STOCKS[2000])
    for start, (age, women) in enumerate(female.items()):
        span = -1 if start == 100 else 1
        lines.append(
            f"724,ESP,Country/Area,Spain,Medium,2000,2000.5,{age},{start},{span},"
            f"{male[age]:.3f},{women:.3f},{male[age] + women:.3f}"
        )
    path.write_text("\n".join(lines) + "\n")
