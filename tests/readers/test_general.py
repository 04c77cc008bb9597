"""The general reader: any layout gives the same cells, and nothing is guessed."""

import json
import shlex
from datetime import date, timedelta

import pandas as pd
import polars as pl
import pytest

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.reading import labels
from cohortcast.warehouse.reading.assumptions import read_assumptions
from readers import offices
from readers.loading import write
from readers.offices import BOTH, MEN, WOMEN, YEARS_ACROSS, long
from readers.samples import DEATHS, cells, workbook, zipped


def deaths(raw) -> dict:
    """Without the totals."""
    assert raw.rows("select distinct area, series from raw.tidy") == [("NOR", "deaths")]
    return {k: v for k, v in raw.values("tidy", "year, sex, age").items() if "all" not in k}


@pytest.mark.parametrize("name", offices.TABLES)
def test_every_manner_gives_the_same_cells(raw, name):
    content, options = offices.TABLES[name]
    assert "was not used" not in " ".join(raw.load(name, content, **options).warnings)
    assert deaths(raw) == DEATHS


def test_frames_load_as_they_are(raw):
    rows = [(*key, value) for key, value in DEATHS.items()]
    frame = pd.DataFrame(rows, columns=["year", "sex", "age", "deaths"])
    pivot = frame.pivot(index="age", columns=["year", "sex"])
    for given in (frame, frame.set_index(["sex", "age"]), pivot, pl.from_pandas(frame).lazy()):
        raw.clear()
        raw.load_paths(given, geo="NOR")
        assert deaths(raw) == DEATHS
        assert raw.load_paths(given, geo="NOR").unchanged


@pytest.mark.parametrize(
    ("meant", "spellings"),
    [
        ("0", "Under 1 year|unter 1 Jahr|Moins de 1 an|0 år|Menos de 1 año|<1|0-Jährige"),
        ("5-9", "5 à 9 ans|De 5 a 9 años|5-9 anni|5 tot 10 jaar|[5, 10)|5--9|5-9 lat|Aged 5 to 9"),
        ("85+", "85 ans et plus|85 y más años|85 år og derover|85 anni e più|≥85|85 i więcej"),
        (None, "85-|9-5|200|five|1 May"),
    ],
)
def test_ages_in_many_languages(meant, spellings):
    assert {labels.age(text) for text in spellings.split("|")} == {meant}


def stock(title: str, time: str = "2020") -> str:
    return f"{title}\nAge;{time}\n0-64;1.5\n65+;2.5\n"


@pytest.mark.parametrize(
    ("content", "options", "read_as"),
    [
        (stock("Population on 1 January"), {}, ("population", 2020, 4)),
        (stock("Folkmängd den 31 december"), {}, ("population", 2021, 4)),
        (stock("Bevölkerung in 1000", "31.12.2020"), {}, ("population", 2021, 4000)),
        (stock("Mid-year population (millions)"), {}, ("population_midyear", 2020, 4e6)),
        (stock("Resident population at June 30"), {}, ("population_midyear", 2020, 4)),
        (stock("Population, first day of the quarter", "2020Q1"), {}, ("population", 2020, 4)),
        (stock("Population") + "Reference time:\n31 December\n", {}, ("population", 2021, 4)),
        (stock("Population on 1 January"), {"date": "end"}, ("population", 2020, 4)),
        (stock("Population"), {"date": "end", "scale": 100}, ("population", 2021, 400)),
        (stock("Deaths (thousands)"), {"scale": 1000}, ("deaths", 2020, 4000)),
        (stock("Deaths per 1,000 population"), {}, ("asmr", 2020, 0.004)),
        (stock("Live births per 1000 women"), {}, ("asfr", 2020, 0.004)),
        (stock("Deaths (rounded to the nearest thousand)"), {}, ("deaths", 2020, 4)),
        (stock("Deaths in 2019 (updated May 2021)", "Number"), {}, ("deaths", 2019, 4)),
        (stock("Population\nPrinted 1 July 2024"), {"date": "end"}, ("population", 2021, 4)),
        (stock("Population\n1 July 2019", "Number"), {}, ("population_midyear", 2019, 4)),
        (stock("Deaths\nAll figures are in thousands"), {}, ("deaths", 2020, 4000)),
        (stock("Deaths", "Number"), {"year": 2018}, ("deaths", 2018, 4)),
    ],
)
def test_titles_and_options_say_the_day_and_the_unit(raw, content, options, read_as):
    raw.load("t.csv", content, geo="NOR", **options)
    [(*found, sex)] = raw.rows("select series, year, sum(value), sex from raw.tidy group by all")
    assert (*found, sex) == (*read_as[:2], pytest.approx(read_as[2]), "all")


def test_a_scale_may_be_for_one_measure_of_a_tidy_table(raw):
    content = "geo,year,measure,value\nX,2020,population,4.5\nX,2020,births,50\nX,2020,asfr,0.1\n"
    raw.load("t.csv", content, scale=1000, measure="population")
    assert raw.values("tidy", "series") == {("population",): 4500, ("births",): 50, ("asfr",): 0.1}


def test_a_tidy_tables_title_changes_only_what_it_plainly_speaks_of(raw):
    title = "Report of 31 December 2023\nRates are fractions, not per cent\n"
    raw.load("t.csv", title + "geo,year,measure,value\nX,2020,population,4\nX,2020,asfr,0.1\n")
    assert raw.values("tidy", "year, series") == {(2020, "population"): 4, (2020, "asfr"): 0.1}


def by(name: str, members: list[str]) -> str:
    rows = (f"{member},{age},10\n" for member in members for age in ("0-64", "65+"))
    return f"Deaths\n{name},age,2020\n" + "".join(rows)


MARITAL = ["single", "married", "widowed", "divorced"]
ORDERS = ["first child", "second child", "third child", "fourth or later"]


@pytest.mark.parametrize(
    ("content", "options", "total"),
    [
        (by("marital status", MARITAL), {}, 80),
        (by("birth order", ORDERS), {}, 80),
        (by("cause", ["Cancer", "All causes", "Other"]), {}, 20),
        (by("faith", ["Some", "None of these"]), {"column": ["sum=faith"]}, 40),
    ],
)
def test_a_breakdown_gives_its_total_or_the_sum_of_a_whole(raw, content, options, total):
    raw.load("t.csv", content, geo="NOR", **options)
    assert raw.rows("select sum(value) from raw.tidy") == [(total,)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (by("marital status", MARITAL[:3]), "only some groups of marital status"),
        (by("marital status", [*MARITAL, "ever married"]), "only some groups"),
        (by("cause", ["Drowning"]), "it is a selection"),
        (by("kind", ["Drowning"]), r"the labels of kind \(Drowning\) are not understood"),
        (json.dumps(offices.json_stat(["Kreft"])), "it is a selection"),
        (YEARS_ACROSS.replace("Deaths", "Cancer deaths"), "speaks of 'cancer'"),
        (YEARS_ACROSS.replace("Deaths", "Projected deaths"), "speaks of 'projected'"),
        (YEARS_ACROSS.replace("Deaths", "Median age of deaths"), "speaks of 'median'"),
        (YEARS_ACROSS.replace("Deaths", "Deaths from drowning"), "'from drowning' in its title"),
        (YEARS_ACROSS.replace("Norway", "Sweden"), "title names the area SWE"),
        (YEARS_ACROSS + "Cause of death: drowning\n", "speaks of 'Cause of death: drowning'"),
        ("Births\nYear,Boys\n2019/20,1\n2020/21,3\n", "'2019/20' is not a year"),
        ("area,year,deaths\nUrban,2020,1\nRural,2020,3\n", "only some groups of area"),
        (stock("Deaths\nLand of a thousand lakes"), "may not be that of its values"),
        (stock("Population"), "whether its population is that of 1 January, mid-year"),
        (stock("Population on 1 November"), "populations on days other than"),
        (stock("Population (%)", "1.1.2020"), "shares"),
        (stock("Births", "mid-2020"), "no calendar years"),
        ("Deaths\nAge,2020\n0-64,700\n65+,900\nTotal,1500\n", "ages add up to 1,600, but .* 1,500"),
        ("Deaths 2020\nAge,M,F,Total\n0+,700,900,2000\n", "sexes add up to 1,600, but .* 2,000"),
        ("Deaths 2020\nsex,age,n\n1,90+,900\n2,90+,300\n", "most of the oldest would be men"),
        ("Deaths\n,,Men,,Women\nAge,2020,2021,2020,2021\n0+,1,2,3,4\n", "start of the columns"),
        (YEARS_ACROSS.replace('"women","1 year"', '"women","1 May"'), "line 8: the age '1 May'"),
        (YEARS_ACROSS[:-6], "line 9: it has 3 cells where the header has 4"),
    ],
    ids=lambda value: value[:24],
)
def test_refusals_are_true(raw, content, message):
    with pytest.raises(UserError, match=message):
        raw.load("t.csv", content, geo="NOR")


def test_a_refusal_prints_the_command_that_works(raw):
    content = "zone,age,2020\nNorth,0+,5\nSouth,0+,7\n"
    with pytest.raises(UserError) as refusal:
        raw.load("my table.csv", content, measure="deaths")
    path, *options = shlex.split(str(refusal.value).splitlines()[-1])[2:]
    assert options == ["--measure", "deaths", "--column", "geo=zone"]
    raw.load_paths(path, measure="deaths", column=["geo=zone"])
    assert raw.values("tidy", "area") == {("North",): 5, ("South",): 7}


def test_a_state_is_not_taken_for_the_country_of_its_name(raw):
    states = {"United States": 60, "Florida": 20, "Georgia": 10, "Ohio": 15, "Texas": 15}
    rows = "".join(f"{name},{count}\n" for name, count in states.items())
    raw.load("t.csv", f"State,Births 2020\n{rows}")
    areas = raw.values("tidy", "area")
    assert areas["USA",] == 60 and areas["Georgia",] == 10


def test_the_file_beside_a_table_outranks_the_options(raw):
    write(raw.folder / "t.xlsx", workbook({"A": cells(MEN), "B": cells(WOMEN)}))
    said = 'geo = "NOR"\nmeasure = "deaths"\n[sheet.A]\nsex = "m"\n[sheet.B]\nsex = "female"\n'
    write(raw.folder / "t.xlsx.toml", said)
    assert not raw.load_paths(raw.folder, geo="SWE").skipped
    assert deaths(raw) == DEATHS
    write(raw.folder / "t.xlsx.toml", 'date = "noon"')
    with pytest.raises(UserError, match=r"t\.xlsx\.toml cannot be used: --date needs start, mid"):
        raw.load_paths(raw.folder)


@pytest.mark.parametrize(
    ("periods", "totals"),
    [
        ([f"{y}M{m:02}" for y in (2019, 2020) for m in range(1, 13)][:-1], {2019: 12}),
        ([f"{y}-{m:02}-01" for y in (2019, 2020) for m in range(1, 13)][1:], {2020: 12}),
        ([f"{y}-W{w:02}" for y in (2019, 2020) for w in range(1, 53)], {2019: 52}),
        ([f"2020W{w:02}" for w in range(1, 54)], {2020: 53}),
        ([date(2018, 12, 31) + timedelta(weeks=w) for w in range(60)], {2019: 52}),
        ([date(2020, 1, 1) + timedelta(days=d) for d in range(400)], {2020: 366}),
    ],
    ids=["months", "dated months", "weeks", "53 weeks", "dated weeks", "days"],
)
def test_parts_are_summed_to_whole_years_only(raw, periods, totals):
    report = raw.load("t.csv", "time,deaths\n" + "".join(f"{p},1\n" for p in periods), geo="NOR")
    assert dict(raw.rows("select year, value from raw.tidy")) == totals
    assert report.warnings


def test_weeks_and_months_may_have_a_column_or_a_header(raw):
    weeks = "".join(f"2019,{week},2\n" for week in range(1, 53))
    raw.load("weeks.csv", f"year,week,deaths\n{weeks}", geo="NOR")
    months = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
    raw.load("months.csv", f"Births\nYear,{months}\n2019{',3' * 12}\n", geo="NOR")
    assert raw.values("tidy", "series") == {("deaths",): 104, ("births",): 36}


@pytest.mark.parametrize(
    ("columns", "series", "first"),
    [
        ("mx qx lx dx Lx ex", "asmr", 0.0101),
        ("qx lx Deaths", "qx", 0.01),
        ("lx Lx", "survivors", 1e5),
    ],
)
def test_a_life_table_gives_its_best_column_and_no_counts(raw, columns, series, first):
    table = {"mx": (0.0101, 0.02), "qx": (0.01, 0.02), "lx": (100000, 99000), "Lx": (99500, 98000)}
    rows = zip((0, 1), *(table.get(name, (1000, 80)) for name in columns.split()), strict=True)
    body = "".join(",".join(map(str, row)) + "\n" for row in rows)
    raw.load("t.csv", f"Life table, Norway, females, 2020\nx,{columns.replace(' ', ',')}\n{body}")
    assert raw.rows("select series, sex, value from raw.tidy where age = '0'") == [
        (series, "female", first)
    ]


@pytest.mark.parametrize(
    ("measure", "ages", "meant"),
    [
        ("deaths", [0, 1, *range(5, 90, 5)], ["0", "1-4", "85+"]),
        ("deaths", range(0, 90, 10), ["0-9", "10-19", "80+"]),
        ("births", range(15, 50, 5), ["15-19", "20-24", "45-49"]),
        ("deaths", [20, 25, 30], ["20", "25", "30"]),
        ("deaths", ["0-30", "30-60", "60-90", "over 90"], ["0-29", "30-59", "90+"]),
        ("deaths", ["0-29", "30-90", "over 90"], ["0-29", "30-90", "91+"]),
    ],
)
def test_age_classes_are_read_by_their_neighbours(raw, measure, ages, meant):
    rows = "".join(f"2020,{age},1\n" for age in ages)
    raw.load("t.csv", f"year,age,{measure}\n{rows}", geo="NOR")
    read = [age for (age,) in raw.rows("select age from raw.tidy")]
    assert [*read[:2], read[-1]] == meant


def test_sheets_that_disagree_are_an_error(raw):
    with pytest.raises(UserError, match=r"\[A\] and .*\[B\] give different values for 6 cells"):
        raw.load("t.xlsx", workbook({"A": cells(MEN), "B": cells(WOMEN)}), **BOTH)


def test_a_later_file_says_what_it_changes(raw):
    raw.load("old.csv", YEARS_ACROSS)
    [warning] = raw.load("new.csv", YEARS_ACROSS.replace("110,120", "121,132")).warnings
    assert "old.csv in 2 cells by 10.0% on average" in warning and "120 against 132" in warning


def test_other_options_replace_a_reading_and_none_leave_it(raw):
    content = "geo,year,measure,value\nX,2020,population,4\n"
    raw.load("t.csv", content)
    assert "replaces its reading" in raw.load("t.csv", content, date="end").warnings[0]
    assert raw.load("t.csv", content).unchanged
    assert raw.values("tidy", "year") == {(2021,): 4}


@pytest.mark.parametrize("places", [("Springfield", "Shelbyville"), ("Norway", "Sweden")])
def test_one_code_over_titles_of_different_areas_is_refused(raw, places):
    for place in places:
        write(raw.folder / f"{place}.csv", f"Deaths in {place}\n{MEN}")
    with pytest.raises(UserError, match="name different areas"):
        raw.load_paths(raw.folder, geo="MINE")


def test_what_was_loaded_is_told_with_its_latest_total(raw):
    content = long("year,sex,age,pop", "31.12.{year},{sex},{age},{value}")
    [item] = raw.load("t.csv", content, geo="NOR").loaded
    assert item.detail.endswith("NOR; 2021-2022; 12 values; population on 1 January 2022: 2,840")


HUGE = offices.json_stat()
HUGE["dimension"] = {key: {"category": {"index": list(map(str, range(99)))}} for key in HUGE["id"]}


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        (offices.ods({"S": [[1]]}, repeats=(90_000, 1024)), "20,000,000 cells"),
        (offices.ods({"S": [["x" * 9000]]}, repeats=(9000, 100)), "512 MB"),
        ("GENESIS-Tabelle: 12613-0003\n" + ";2020" * 10**6, "5,000 columns"),
        (zipped({str(number): b"" for number in range(10_001)}), "10,000 files"),
        (json.dumps(HUGE | {"value": {}}), "20,000,000 cells"),
        (offices.parquet(pl.select(a=pl.repeat(1, 21_000_000, dtype=pl.Int8))), "20,000,000 cells"),
    ],
    ids=["ods cells", "ods text", "columns", "members", "JSON-stat", "Parquet"],
)
def test_limits_are_checked_before_the_work(raw, content, limit):
    with pytest.raises(UserError, match=f"limit of {limit}"):
        raw.load("large", content)


def test_assumptions_may_be_wide_or_tidy_and_need_no_area(tmp_path):
    wide = write(tmp_path / "wide.csv", "year;tfr;e0_female\n2030;1,6;85,5\n")
    tidy = pl.DataFrame({"year": 2030, "indicator": ["tfr", "e0_female"], "value": [1.6, 85.5]})
    expected = [(None, 2030, "tfr", "all", None, None, 1.6)]
    expected += [(None, 2030, "e0", "female", None, None, 85.5)]
    assert read_assumptions(wide).rows() == read_assumptions(tidy).rows() == expected
    with pytest.raises(UserError, match="another value for the same cell"):
        read_assumptions(write(tmp_path / "twice.csv", "year,tfr\n2030,1.6\n2030,1.7\n"))


def test_a_dry_run_shows_the_reading_and_makes_no_file(cli, tmp_path):
    path = write(tmp_path / "t.csv", stock("Population"))
    options = ["--geo", "NOR", "--date", "end", "--scale", 1000, "--db", tmp_path / "x.duckdb"]
    outcome = cli("refresh", path, *options, "--dry-run")
    assert "population on 1 January 2021: 4,000" in outcome.stdout
    assert "years across, ages down" in outcome.stdout
    assert list(tmp_path.iterdir()) == [path]


def test_nothing_to_load_makes_no_empty_warehouse(cli, tmp_path):
    assert "Name the files" in cli("refresh", "--db", tmp_path / "x.duckdb").stderr
    assert not list(tmp_path.iterdir())
