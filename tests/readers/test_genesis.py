"""Destatis GENESIS tables in any arrangement."""

import itertools
import random
import re
from datetime import datetime

import pytest

from cohortcast.warehouse.errors import UserError
from readers import samples
from readers.samples import DEATHS, GENESIS_YEARS_ACROSS, flat_file

MONTHS = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember"


@pytest.mark.parametrize("name", samples.GENESIS_LAYOUTS)
def test_every_layout_gives_the_same_rows(raw, name):
    assert not raw.load(name, samples.GENESIS_LAYOUTS[name]).warnings
    assert raw.values("destatis", "year, sex, age") == DEATHS
    assert raw.rows("select distinct area, series, scale from raw.destatis") == [
        ("DEU", "deaths", 1)
    ]
    stated = None if "flat" in name else datetime(2023, 8, 15, 17, 59, 9)
    assert raw.rows("select vintage from raw.files") == [(stated,)]


def arranged(rng: random.Random) -> str:
    """DEATHS with each variable in the header, to the left, or in rows of its own."""
    order = rng.sample(range(3), 3)
    above, (*sections, left) = order[: (cut := rng.choice([1, 2]))], order[cut:]
    stub = [left] if rng.random() < 0.5 else [*sections, left]
    sections = [axis for axis in sections if axis not in stub]
    members = [list(dict.fromkeys(key[axis] for key in DEATHS)) for axis in range(3)]

    def combinations(axes):
        keys = itertools.product(*(members[axis] for axis in axes))
        return [dict(zip(axes, key, strict=True)) for key in keys]

    def label(member):
        return samples.GERMAN.get(member, str(member))

    columns = combinations(above)
    rows = [[""] * len(stub) + [label(column[axis]) for column in columns] for axis in above]
    for section in combinations(sections):
        rows += [[label(member)] for member in section.values()]
        for row in combinations(stub):
            keys = (section | row | column for column in columns)
            values = [str(DEATHS[key[0], key[1], key[2]]) for key in keys]
            rows.append([*map(label, row.values()), *values])
    body = "".join(";".join(row) + "\n" for row in rows)
    return samples.DEATHS_TITLE + body + samples.GENESIS_FOOTER


def test_any_arrangement_and_encoding_gives_the_same_rows(raw):
    for seed in range(25):
        rng = random.Random(seed)
        content = arranged(rng)
        ruined = content.encode("cp1252").decode(errors="replace").encode()
        twice = content.encode().decode("cp1252").encode()
        raw.clear()
        raw.load("table.csv", rng.choice([content, content.encode("cp1252"), ruined, twice]))
        assert raw.values("destatis", "year, sex, age") == DEATHS, f"seed {seed}"


def test_a_table_cut_off_anywhere_before_its_footer_is_refused(raw):
    for end in range(30, GENESIS_YEARS_ACROSS.index("____"), 9):
        with pytest.raises(UserError, match=r"table\.csv"):
            raw.load("table.csv", GENESIS_YEARS_ACROSS[:end])


@pytest.mark.parametrize("mark", ",.")
@pytest.mark.parametrize("name", ["years_across.csv", "english.csv", "flat.csv"])
def test_persons_are_whole_whichever_thousands_mark_a_spreadsheet_added(raw, name, mark):
    raw.load(name, re.sub(r";1(\d{3})\b", rf";1{mark}\1", samples.GENESIS_LAYOUTS[name]))
    assert raw.values("destatis", "year, sex, age") == DEATHS


def test_a_total_that_spans_two_header_rows_is_no_sex(raw):
    body = ";;Geschlecht;;Insgesamt\n;;männlich;weiblich;\n2020;1-Jährige;1;2;3\n"
    raw.load("table.csv", samples.DEATHS_TITLE + body + samples.GENESIS_FOOTER)
    assert raw.values("destatis", "sex") == {("male",): 1, ("female",): 2, ("all",): 3}


def test_a_footnote_on_the_territory_is_heeded(raw):
    note = "Bis 2020: Früheres Bundesgebiet"
    raw.load("table.csv", GENESIS_YEARS_ACROSS.replace("Ab 2011:", note))
    assert raw.rows("select distinct year, area from raw.destatis order by all") == [
        (2020, "DEU-W"),
        (2021, "DEU"),
    ]


def test_states_are_areas_of_their_own(raw):
    rows = [
        ("2020-12-31", state, "1-Jährige", value, "Anzahl", "Bevölkerungsstand")
        for state, value in (("Bayern", 5), ("Thüringen", 2), ("Insgesamt", 7))
    ]
    raw.load("flat.csv", flat_file(12411, ["Bundesländer", "Altersjahre"], rows))
    assert raw.values("destatis", "area, day") == {("DEU-BY", "12-31"): 5, ("DEU-TH", "12-31"): 2}


def test_a_year_with_months_to_come_is_left_out(raw):
    rows = [
        (year, month, "..." if (year, month) == (2021, "Mai") else 10, "Anzahl", "Lebendgeborene")
        for year in (2020, 2021)
        for month in MONTHS.split()
    ]
    [warning] = raw.load("flat.csv", flat_file(12612, ["Monate"], rows)).warnings
    assert "months or groups missing (2021)" in warning
    assert raw.rows("select year, sum(value) from raw.destatis group by all") == [(2020, 120)]


def births(orders: list[str], age_of: str = "Alter der Mutter") -> str:
    rows = [(2020, order, "30-Jährige", 10, "Anzahl", "Lebendgeborene") for order in orders]
    return flat_file(12612, ["Lebendgeburtenfolge", age_of], rows)


ORDERS = ["erstes Kind", "zweites Kind", "drittes Kind", "viertes und weiteres Kind"]


@pytest.mark.parametrize(("orders", "total"), [(ORDERS, 40), ([*ORDERS[:2], "Insgesamt"], 10)])
def test_another_breakdown_gives_its_total_or_all_its_parts(raw, orders, total):
    raw.load("flat.csv", births(orders))
    assert raw.rows("select sum(value) from raw.destatis") == [(total,)]


def test_rates_have_a_decimal_comma_and_are_per_thousand(raw):
    row = (2020, "30 Jahre", "111,3", "Anzahl", "Lebendgeborene je 1000 Frauen")
    raw.load("flat.csv", flat_file(12612, ["Alter"], [row]))
    assert raw.rows("select age, value, scale from raw.destatis") == [("30", 111.3, 0.001)]


def arrivals(variable: str, total: int) -> str:
    counts = {
        "Deutschland": 30,
        "Polen": 40,
        "Korea, Republik": 5,
        "Sudan (ohne Südsudan) (ab 09.07.2011)": 10,
        "Übriges Afrika": 12,
        "Staatenlos": 1,
        "Ungeklärt / Ohne Angabe": 2,
        "Insgesamt": total,
    }
    rows = [(2020, *count, "Anzahl", "Zuzüge aus dem Ausland") for count in counts.items()]
    return flat_file(12711, [variable], rows)


def test_citizenships_are_kept_where_they_add_up(raw):
    raw.load("flat.csv", arrivals("Staatsangehörigkeit", total=100))
    assert dict(raw.rows("select citizenship, value from raw.destatis")) == {
        "NAT": 30,
        "POL": 40,
        "KOR": 5,
        "SDN": 10,
        "AFR_OTH": 12,
        "STLS": 1,
        "UNK": 2,
        "TOTAL": 100,
    }


@pytest.mark.parametrize(
    ("variable", "total", "kept"),
    [("Staatsangehörigkeit", 500, {"NAT", "TOTAL"}), ("Herkunfts-/Zielländer", 100, {"TOTAL"})],
)
def test_a_selection_of_citizenships_and_countries_of_origin_are_not(raw, variable, total, kept):
    assert "left out" in raw.load("flat.csv", arrivals(variable, total)).warnings[0]
    assert {code for (code,) in raw.rows("select citizenship from raw.destatis")} == kept


GERMANS = [(2020, "Deutschland", 30, "Anzahl", "Zuzüge aus dem Ausland")]
GERMANS_AND_TOTAL = f"""\
Tabelle: 12711-0007
Wanderungen zwischen Deutschland und dem Ausland: Deutschland, Jahre, Staatsangehörigkeit;;
Deutschland;;
;;Zuzüge aus dem Ausland
2020;Deutschland;30
2020;Insgesamt;100
{samples.GENESIS_FOOTER}"""


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (GENESIS_YEARS_ACROSS.replace("12613-0003", "23211-0002"), "statistic '23211'"),
        (GENESIS_YEARS_ACROSS.replace("Gestorbene (", "Gestorbene Säuglinge ("), "holds none of"),
        (GENESIS_YEARS_ACROSS.replace("Deutschland, J", "Kreise, J"), "by district"),
        (
            GENESIS_YEARS_ACROSS.replace(";7;8", ";7"),
            "line 11: it has 3 cells where the header has 4",
        ),
        (GENESIS_YEARS_ACROSS.replace(";7;8", ";7;B"), "line 11: 'B' is not a number"),
        (GENESIS_YEARS_ACROSS.replace("weiblich;1-J", "weiblich;?-J"), "line 11: .* as age"),
        (GENESIS_YEARS_ACROSS.replace(";2021", ";2020"), "another value for the same cell"),
        (flat_file(12711, ["Staatsangehörigkeit"], GERMANS), "no foreign citizenship"),
        (GERMANS_AND_TOTAL, "no foreign citizenship"),
        (births(ORDERS[:2]), "covers only some groups"),
        (births(ORDERS, "Alter des Vaters"), "father's age"),
        (flat_file(12613, [], [(2020, 9, "Anzahl", "Gestorbene")]), "no detail by age"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(raw, content, message):
    with pytest.raises(UserError, match=message):
        raw.load("table.csv", content)


def test_digits_of_other_scripts_are_read_as_years(raw):
    raw.load("table.csv", GENESIS_YEARS_ACROSS.replace("2021", "\uff12\uff10\uff12\uff11"))
    assert raw.values("destatis", "year, sex, age") == DEATHS
