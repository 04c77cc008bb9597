"""A made-up country whose accounts are known, and writers for the layouts that it comes in."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.stats import beta

SEXES = ("female", "male")
AGES = np.arange(111)
MOTHERS = np.arange(12, 56)
YEARS = range(2000, 2005)
STOCK_YEARS = range(2000, 2006)

SINGLE = list(AGES)
ABRIDGED = [0, 1, *range(5, 90, 5)]

ASMR = np.array([1 / (1 + np.exp(slope * (110 - AGES) - 1.3)) + 0.0004 for slope in (0.145, 0.13)])
ASMR[:, 0] = 0.005
ASFR = np.round(1.6 * beta.pdf(MOTHERS + 0.5, 3.5, 4.5, loc=14, scale=36), 5)
MIGRANTS = np.round(np.outer([300, 400], np.exp(-(((AGES - 27) / 9) ** 2) / 2)))

Row = tuple[object, ...]  # year, measure, sex, age, nationality, value


def _live() -> tuple[dict[int, np.ndarray], dict[int, np.ndarray], dict[int, np.ndarray]]:
    """Stocks, deaths and births by year. Half of an age's deaths befall each of its two cohorts."""
    waves = 1 + 0.1 * np.sin(AGES / 6)
    stocks = {YEARS[0]: np.round(60_000 * waves * np.exp(ASMR / 2 - ASMR.cumsum(axis=1)))}
    deaths, births = {}, {}
    for year in YEARS:
        opening = stocks[year]
        deaths[year] = 2 * np.round(opening * ASMR / 2)
        births[year] = np.round(opening[0, MOTHERS] * ASFR)
        younger = deaths[year] / 2
        younger[:, 0] = np.round(0.86 * deaths[year][:, 0])
        girls = round(births[year].sum() * 100 / 205)
        aged = opening - (deaths[year] - younger)
        closing = np.column_stack([[girls, births[year].sum() - girls], aged[:, :-1]])
        closing[:, -1] += aged[:, -1]
        stocks[year + 1] = closing - younger + MIGRANTS
    return stocks, deaths, births


STOCKS, DEATHS, BIRTHS = _live()


def grouped(values: np.ndarray, starts: Sequence[int], first: int = 0) -> dict[str, float]:
    """The sums of `values`, which begin at age `first`, by label. The last group is open."""
    sums = np.add.reduceat(values, np.array(starts) - first)
    labels = [f"{a}" if b == a + 1 else f"{a}-{b - 1}" for a, b in pairwise(starts)]
    return dict(zip([*labels, f"{starts[-1]}+"], sums.tolist(), strict=True))


def by_age(
    measure: str,
    years: dict[int, np.ndarray],
    starts: Sequence[int] = SINGLE,
    nationality: str = "",
) -> list[Row]:
    return [
        (year, measure, sex, age, nationality, value)
        for year, by_sex in years.items()
        for sex, values in zip(SEXES, by_sex, strict=True)
        for age, value in grouped(values, starts).items()
    ]


def by_mother(
    measure: str, years: dict[int, np.ndarray], starts: Sequence[int] = MOTHERS, sex: str = ""
) -> list[Row]:
    return [
        (year, measure, sex, age, "", value)
        for year, values in years.items()
        for age, value in grouped(values, starts, MOTHERS[0]).items()
    ]


def of_years(series: dict[int, np.ndarray], years: Iterable[int], scale: float = 1) -> dict:
    return {year: np.round(series[year] * scale) for year in years}


def write_tidy(path: Path, areas: dict[str, Iterable[Row]]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["geo", "year", "measure", "sex", "age", "nationality", "value"])
        writer.writerows((geo, *row) for geo, rows in areas.items() for row in rows)


def write_hmd(folder: Path, country: str, series: str, years: dict, modified: int = 2020) -> None:
    def lines() -> Iterator[str]:
        yield f"{country}, {series}\tLast modified: 01 Jun {modified};  Methods Protocol: v6 (2017)"
        yield ""
        yield "  Year  Age  Female  Male  Total"
        for year, (female, male) in years.items():
            for age, women, men in zip([*AGES[:-1], "110+"], female, male, strict=True):
                yield f"  {year}  {age}  {women:.2f}  {men:.2f}  {women + men:.2f}"

    (folder / f"{country} {series[:6]} {modified}.txt").write_text("\n".join(lines()) + "\n")


def write_eurostat(path: Path, geo: str, rows: Iterable[Row], flagged: int | None = None) -> None:
    """A bulk file of single ages, whose name tells the dataset."""
    cells: dict[str, dict[object, str]] = {}
    for year, _, sex, age, _, value in rows:
        code = {"0": "Y_LT1", "110+": "Y_OPEN", "55+": "Y_GE55"}.get(str(age), f"Y{age}")
        key = f"A,NR,{code},{str(sex)[:1].upper() or 'T'},{geo}"
        cells.setdefault(key, {})[year] = f"{value:.0f} {'b' if year == flagged else ''}"
    years = list(next(iter(cells.values())))
    lines = ["\t".join(["freq,unit,age,sex,geo\\TIME_PERIOD", *map(str, years)])]
    lines += ["\t".join([key, *by_year.values()]) for key, by_year in cells.items()]
    path.write_text("\n".join(lines) + "\n")
