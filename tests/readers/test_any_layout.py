"""One table, laid out at random, is read back exactly or refused.

As a script it tries more seeds: python tests/readers/test_any_layout.py FIRST LAST
"""

import csv
import io
import itertools
import random
import sys
import tempfile
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parents[1]))

from cohortcast.warehouse.errors import UserError
from readers.loading import RawWarehouse
from readers.samples import workbook

AREAS, YEARS, SEXES = ("NOR", "SWE"), (2019, 2020, 2021), ("female", "male")
AGES = ("0", "1-4", "5-64", "65+")
LANGUAGES = [
    "Deaths|Country|Year|Sex|Age|Total|Females|Males|Under 1|1 to 4|5-64 years|65 and over",
    "Décès|Pays|Année|Sexe|Âge|Ensemble|Femmes|Hommes|0 an|1 à 4 ans|5 à 64 ans|65 ans ou plus",
    "Döda|region|år|kön|ålder|totalt|kvinnor|män|0 år|1-4 år|5-64 år|65+ år",
    "deaths|geo|year|sex|age|all|f|m|0|1-4|5-64|65+",
]


def truth(rng: random.Random) -> dict[tuple, int]:
    """Small counts look like ages, and those near 2000 like years."""
    low, high = rng.choice([(0, 12), (1990, 2030), (0, 50_000)])
    return {key: rng.randint(low, high) for key in itertools.product(AREAS, YEARS, SEXES, AGES)}


def laid_out(cells: dict[tuple, int], rng: random.Random) -> tuple[str, bytes]:
    title, *names, total, female, male, a, b, c, d = rng.choice(LANGUAGES).split("|")
    text = dict(zip((*SEXES, *AGES, "all"), (female, male, a, b, c, d, total), strict=True))
    text |= {"NOR": "Norway", "SWE": "Sweden"} | {year: str(year) for year in YEARS}
    members = [list(AREAS), list(YEARS), list(SEXES), list(AGES)]
    for axis in (2, 3):
        if rng.random() < 0.4:
            members[axis].insert(rng.choice([0, len(members[axis])]), "all")
    places = [rng.choice(["down", "down", "across", "section", "sheet"]) for _ in members]
    places[3] = rng.choice(["down", "across"])
    places[rng.randrange(4) if "down" not in places else places.index("down")] = "down"
    order = rng.sample(range(4), 4)
    axes = {
        place: [axis for axis in order if places[axis] == place]
        for place in ("down", "across", "section", "sheet")
    }
    axes["section"] += axes["sheet"][1:]
    del axes["sheet"][1:]
    is_merged, is_named, repeats_header = (rng.random() < chance for chance in (0.5, 0.7, 0.2))

    def keys(place):
        combinations = itertools.product(*(members[axis] for axis in axes[place]))
        return [dict(zip(axes[place], key, strict=True)) for key in combinations]

    def labels(place):
        rows = [[text[member] for member in key.values()] for key in keys(place)]
        if not is_merged:
            return rows
        return [
            ["" if row[: n + 1] == before[: n + 1] else label for n, label in enumerate(row)]
            for before, row in zip([[], *rows], rows, strict=False)
        ]

    def value(key):
        wanted = [(SEXES, AGES)[n - 2] if key[n] == "all" else [key[n]] for n in range(4)]
        return sum(cells[each] for each in itertools.product(*wanted))

    corner = [names[axis] if is_named else "" for axis in axes["down"]]
    levels = list(zip(*labels("across"), strict=True)) or [[title]]
    header = [[""] * len(corner) + list(level) for level in levels]
    header[rng.choice([0, -1])][: len(corner)] = corner
    notes = rng.choice([[], [[], ["Source: the office"], ["1) Figures may be revised."]]])

    def grid(sheet):
        rows = [[title], *rng.choice([[], [[]]]), *([] if repeats_header else header)]
        for section in keys("section"):
            rows += [[text[member]] for member in section.values()]
            rows += header if repeats_header else []
            for key, stub in zip(keys("down"), labels("down"), strict=True):
                rows.append(stub + [value(sheet | section | key | top) for top in keys("across")])
        return rows + notes

    if axes["sheet"] or rng.random() < 0.2:
        margin = [""] * rng.randrange(2)
        sheets = {"".join(map(text.get, key.values())) or "Sheet1": key for key in keys("sheet")}
        return "t.xlsx", workbook({k: [margin + row for row in grid(v)] for k, v in sheets.items()})
    content = io.StringIO()
    csv.writer(content, delimiter=rng.choice(",;\t")).writerows(grid({}))
    return "t.csv", content.getvalue().encode(rng.choice(["utf-8", "cp1252", "utf-16"]))


def refusal(raw: RawWarehouse, seed: int) -> str | None:
    rng = random.Random(seed)
    cells = truth(rng)
    raw.connection.begin()
    try:
        if skipped := raw.load(*laid_out(cells, rng)).skipped:
            return skipped[0].detail
        read = raw.values("tidy", "area, year, sex, age")
        assert {key: value for key, value in read.items() if "all" not in key} == cells, seed
    except UserError as error:
        return str(error)
    finally:
        raw.connection.rollback()
    return None


@pytest.mark.parametrize("seeds", [10, pytest.param(60, marks=pytest.mark.long)])
def test_a_table_in_any_layout_is_read_back_or_refused(raw, seeds):
    refusals = [reason for seed in range(seeds) if (reason := refusal(raw, seed))]
    assert len(refusals) <= seeds / 10, refusals


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]), int(sys.argv[2]) + 1)
    with tempfile.TemporaryDirectory() as folder:
        warehouse = RawWarehouse(Path(folder))
        refused = {seed: reason for seed in seeds if (reason := refusal(warehouse, seed))}
    print(*(f"{seed}: {reason}" for seed, reason in refused.items()), sep="\n")
    print(f"{len(seeds) - len(refused)} read back exactly, {len(refused)} refused")
