"""The tidy table as people save it."""

import csv
import io
import random

import pytest

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.reading import text
from readers import samples

KEY = "area, year, series, sex, age, nationality"
CLEAN = {
    ("NLD", 2020, "population", "female", "0", "all"): 81250,
    ("NLD", 2020, "population", "male", "15-19", "all"): 1204331,
    ("NLD", 2020, "population", "male", "85+", "all"): 950,
    ("NLD", 2020, "exposure", "female", "0", "all"): 81100.5,
    ("NLD", 2020, "asfr", "all", "30", "all"): 0.1275,
    ("NLD", 2020, "net_migrants", "female", "20", "foreign"): -1320,
    ("Süd", 2021, "inflation", "all", "all", "all"): 0.021,
}
SPELLINGS = {
    "NLD": ["nld", "NL", "Netherlands", "Niederlande"],
    "female": ["F", "w", "weiblich", "Females", "Women"],
    "male": ["m", "männlich", "MALE"],
    "0": ["0", "unter 1 Jahr", "0.0"],
    "15-19": ["15 - 19", "15\u201319", "15 bis unter 20 Jahre", "15 to 19"],
    "85+": ["85 +", "85 and over", "85 Jahre und älter"],
    "all": ["", "Total"],
    "net_migrants": ["Net migrants", "NET_MIGRANTS"],
}


def saved_by_someone(rng: random.Random) -> bytes:
    decimal, grouping = rng.choice([(".", ""), (".", ","), (".", "'"), (",", "."), (",", "\u00a0")])
    rows = [[rng.choice([name, name.upper(), f" {name} "]) for name in samples.TIDY_COLUMNS]]
    for key, value in CLEAN.items():
        number = f"{value:,}".translate({ord(","): grouping, ord("."): decimal})
        rows.append([*(rng.choice(SPELLINGS.get(cell, [cell])) for cell in key), number])
    order = rng.sample(range(7), 7)
    rows = [[row[index] for index in order] for row in rows]
    rows.insert(rng.randrange(len(rows) + 1), rng.choice([[], [""] * 7]))
    rows = rng.choice([[], [["Our figures, 2021"], []]]) + rows
    content = io.StringIO()
    csv.writer(
        content,
        delimiter=rng.choice(",;\t|"),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
    ).writerows(rows)
    return content.getvalue().encode(
        rng.choice(["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be", "utf-32"])
    )


def test_any_way_of_saving_gives_the_clean_rows(raw):
    for seed in range(60):
        raw.clear()
        raw.load("own.csv", saved_by_someone(random.Random(seed)))
        assert raw.values("tidy", KEY) == CLEAN, f"seed {seed}"


def test_blocks_may_end_anywhere(raw, monkeypatch):
    noted = samples.TIDY.replace("\n", ',"two\nlines, ""quoted"""\n').replace(
        'value,"two\nlines, ""quoted"""', "value,comment"
    )
    for size in range(70, 130, 7):
        monkeypatch.setattr(text, "BLOCK_CHARACTERS", size)
        raw.clear()
        assert "not read: comment" in raw.load("own.csv", noted).warnings[0]
        assert raw.values("tidy", KEY) == CLEAN


def test_a_workbook_keeps_every_digit_and_its_row_numbers(raw):
    top = [[], ["Title"], [], ["", "geo", "year", "measure", "age", "value"]]
    raw.load("a.xlsx", samples.workbook({"A": [*top, ["", "de", 2020, "asmr", 9, 1.23456789e-5]]}))
    assert raw.values("tidy", "area, age") == {("DEU", "9"): 1.23456789e-5}
    with pytest.raises(UserError, match=r"b\.xlsx \[B\], line 5: 'many' is not a number"):
        raw.load("b.xlsx", samples.workbook({"B": [*top, ["", "de", 2020, "deaths", 9, "many"]]}))


def test_a_failed_formula_is_not_an_empty_cell(raw):
    rows = [["geo", "year", "measure", "age", "value"], ["DEU", 2020, "deaths", float("inf"), 5]]
    with pytest.raises(UserError, match="line 2: the age 'formula error'"):
        raw.load("own.xlsx", samples.workbook({"A": rows}))


def table(measure: str, values: list[str], separator: str = ";") -> str:
    rows = (f'DEU;{2000 + year};{measure};"{value}"' for year, value in enumerate(values))
    return "\n".join(["geo;year;measure;value", *rows, ""]).replace(";", separator)


@pytest.mark.parametrize(
    ("measure", "written", "meant"),
    [
        ("births", ["1.234", "1.234.567"], [1234, 1234567]),
        ("births", ["1.234", "5.5"], [1.234, 5.5]),
        ("births", ["1.230", "987"], [1230, 987]),
        ("births", ["1,230", "987"], [1230, 987]),
        ("wage_index", ["101,125"], [101.125]),
        ("inflation", ["2,5 %", "\u22121%"], [0.025, -0.01]),
        ("net_migrants", ["(120)", "130-", "1.5E+03"], [-120, -130, 1500]),
    ],
)
def test_numbers_are_read_by_the_evidence_of_the_whole_file(raw, measure, written, meant):
    raw.load("own.csv", table(measure, written))
    assert [value for (value,) in raw.rows("select value from raw.tidy order by year")] == meant


def test_a_workbook_tells_numbers_from_text_that_looks_like_them(raw):
    def sheet(value):
        rows = [["geo", "year", "measure", "value"], ["DEU", 2020, "deaths", value]]
        return samples.workbook({"A": rows})

    raw.load("number.xlsx", sheet(1.234))
    assert raw.rows("select value from raw.tidy") == [(1.234,)]
    with pytest.raises(UserError, match="ambiguous"):
        raw.load("text.xlsx", sheet("1.234"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table("births", ["5", "1.234"]), "line 3: it is ambiguous whether 1.234"),
        (table("births", ["1.230", "4560"], ","), "line 2: it is ambiguous whether 1.230"),
        (table("births", ["1.5", "2.5", "2,5"]), "line 4: '2,5' and '1.5' on line 2 use different"),
        (table("births", ["inf"]), "line 2: 'inf' is not a number"),
        (table("births", ["-"]), "line 2: '-' is not a number"),
        (table("deaths", ["-4"]), "line 2: 'deaths' cannot be negative"),
        (table("asfr", ["95.5"]), "line 2: 'asfr' of '95.5' does not look like a fraction"),
        (table("inflation", ["2.1", "1.9"]), "does not look like a fraction"),
        (table("birth", ["1"]), "line 2: the measure 'birth' is unknown. Use one of"),
        (samples.TIDY.replace("15-19", "01. Apr"), "line 3: the age '01. Apr' is unknown"),
        (samples.TIDY.replace("85+", "8-"), "line 4: the age '8-' is unknown"),
        (samples.TIDY.replace("male,85+", "male,15-19"), "line 4: .* same cell as line 3"),
        (samples.TIDY.replace("0.1275", "0,1275"), "line 6: it has 8 cells where the header has 7"),
        (samples.TIDY.replace("male,85+", "x,y"), "line 4: the (sex|age) '[xy]' is unknown"),
        (samples.TIDY[:-9], "line 8: it has 4 cells .* cut off"),
        (samples.TIDY.replace("Süd", '"Süd'), "line 8: a quote is opened and never closed"),
        (samples.TIDY.replace("NLD,2020,asfr", ",2020,asfr"), "line 6: geo is empty"),
    ],
    ids=lambda value: value[:30],
)
def test_faults_are_refused_with_their_line(raw, content, message):
    with pytest.raises(UserError, match=f"own.csv.*{message}"):
        raw.load("own.csv", content)


def test_death_rates_in_per_cent_are_refused_although_most_are_below_one(raw):
    def rates(scale):
        by_age = {"0": 0.003, "20": 0.0002, "40": 0.0008, "65-69": 0.009, "90": 0.15}
        rows = (f"DEU,2020,asmr,{age},{rate * scale:.4f}\n" for age, rate in by_age.items())
        return "geo,year,measure,age,value\n" + "".join(rows)

    assert not raw.load("fractions.csv", rates(1)).warnings
    with pytest.raises(UserError, match=r"line 5: 'asmr' of '0\.9000' does not look like a fr"):
        raw.load("per_cent.csv", rates(100))


def test_low_inflation_that_may_be_in_per_cent_is_pointed_out(raw):
    assert not raw.load("a.csv", table("inflation", ["-0.004", "0.006", "0.7"])).warnings
    raw.clear()
    [warning] = raw.load("b.csv", table("inflation", ["-0.4", "0.6", "2.8"])).warnings
    assert "prices in DEU change by 60% in a usual year" in warning


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (samples.TIDY + "NLD,2021,births,,,,NA\n", "1 row without a value, from line 9"),
        (samples.TIDY + "Source: our register\n", "1 line of remarks or bare labels, from line 9"),
        (samples.TIDY + samples.TIDY, "7 exact repeats"),
        (samples.TIDY.rstrip(), "line 8 ends without a line break"),
        (samples.TIDY.encode("cp1252"), "read as Western European text: Süd"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_is_left_out_or_guessed_is_said_and_recorded(raw, content, warning):
    assert warning in " ".join(raw.load("own.csv", content).warnings)
    assert warning in raw.rows("select notes from raw.files")[0][0]
    assert raw.values("tidy", KEY) == CLEAN


def test_own_codes_pass_through_in_one_spelling(raw):
    raw.load("a.csv", "geo,year,measure,value\nBY,2020,births,1\nNW,2020,births,2\n")
    raw.load("b.csv", "geo,year,measure,value\nNordé,2020,births,3\nNorde\u0301,2021,births,4\n")
    raw.load("c.csv", "geo,year,measure,value\nNORDÉ,2022,births,5\n")
    assert raw.rows("select distinct area from raw.tidy order by all") == [
        ("BY",),
        ("NW",),
        ("Nordé",),
    ]


def test_projections_that_load_first_share_their_spelling(raw):
    raw.load("official.csv", samples.PROJECTIONS.replace("NLD", "North"))
    raw.load("own.csv", "geo,year,measure,value\nNORTH,2020,births,1\n")
    assert raw.rows("select area from raw.tidy") == [("North",)]


def test_geo_may_come_from_the_option_and_the_year_from_a_date(raw):
    content = "year,measure,value\n31.12.2021,population,7\n2021-12-31,births,3\n"
    with pytest.raises(UserError, match="--geo"):
        raw.load("own.csv", content)
    raw.load("own.csv", content, geo="de")
    assert raw.values("tidy", "area, year, series") == {
        ("DEU", 2022, "population"): 7,
        ("DEU", 2021, "births"): 3,
    }
    assert raw.load("own.csv", content).unchanged


def test_projections(raw):
    raw.load("official.csv", samples.PROJECTIONS)
    assert raw.values("projections", "area, projection, year, series") == {
        ("NLD", "Office, high", 2030, "population"): 18_500_000,
        ("NLD", "Office, high", 2030, "tfr"): 1.75,
    }
