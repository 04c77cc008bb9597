"""Eurostat's files in every layout."""

from datetime import date

import pytest

from cohortcast.warehouse.errors import UserError
from readers import samples
from readers.samples import EUROSTAT_SDMX, EUROSTAT_TSV


@pytest.mark.parametrize("name", samples.EUROSTAT_LAYOUTS)
def test_every_layout_gives_the_same_rows(raw, name):
    raw.load(name, samples.EUROSTAT_LAYOUTS[name])
    assert raw.values("eurostat", "year, sex, age") == samples.DUTCH_DEATHS
    assert raw.rows("select distinct area, series, file_id from raw.eurostat") == [
        ("NLD", "demo_magec", 1)
    ]
    stated = None if name.endswith((".tsv", "Data.csv", "_2.csv")) else date(2026, 5, 29)
    assert raw.rows("select vintage::date from raw.files") == [(stated,)]


@pytest.mark.parametrize("name", ["estat_demo_magec.tsv", "browser.xlsx"])
def test_flags_stay_with_their_values(raw, name):
    raw.load(name, samples.EUROSTAT_LAYOUTS[name])
    assert raw.rows("select distinct year, flag from raw.eurostat order by all") == [
        (2020, None),
        (2021, "p"),
    ]


def bulk(dimensions: str, rows: dict[str, object]) -> str:
    return f"{dimensions}\\TIME_PERIOD\t2020 \n" + "".join(f"{k}\t{v} \n" for k, v in rows.items())


def test_a_renamed_bulk_file_is_known_by_its_dimensions_or_refused(raw):
    flows = bulk("freq,agedef,age,unit,sex,geo", {"A,REACH,Y30,NR,F,EL": 5})
    assert "it is migr_imm8" in raw.load("download.tsv", flows).warnings[0]
    assert raw.values("eurostat", "area, series, agedef") == {("GRC", "migr_imm8", "REACH"): 5}
    with pytest.raises(UserError, match="put the code into the file's name"):
        raw.load("download.tsv", EUROSTAT_TSV)


def test_aggregates_and_regions_are_left_out_by_name(raw):
    rows = {f"Y30,{geo}": 0.1 for geo in ("UK", "DE", "DE_TOT", "EU28", "FRA", "DE1")}
    [warning] = raw.load("demo_frate.tsv", bulk("age,geo", rows)).warnings
    assert "3 values: areas that are not countries (DE1, EU28, FRA)" in warning
    assert raw.values("eurostat", "area").keys() == {("GBR",), ("DE",), ("DE_TOT",)}


def test_birth_orders_give_way_to_their_total(raw):
    rows = {"Y30,1,NL": 4, "Y30,2,NL": 3, "Y30,TOTAL,NL": 9}
    raw.load("demo_fordagec.tsv", bulk("age,ord_brth,geo", rows))
    assert raw.values("eurostat", "age") == {("30",): 9}


def test_citizenships_are_counted_once(raw):
    counts = {"TOTAL": 100, "NAT": 30, "NL": 30, "PL": 50, "SY": 20, "EU27_2020_FOR": 50, "ASI": 20}
    rows = {f"{citizen},Y20-24,F,NL": count for citizen, count in counts.items()}
    [warning] = raw.load("migr_imm1ctz.tsv", bulk("citizen,age,sex,geo", rows)).warnings
    assert "(ASI, EU27_2020_FOR)" in warning
    assert dict(raw.rows("select citizenship, value from raw.eurostat")) == {
        "TOTAL": 100,
        "NAT": 30,
        "POL": 50,
        "SYR": 20,
    }


def test_an_open_class_without_the_ages_below_it_is_left_out(raw):
    report = raw.load("demo_pjan.tsv", bulk("age,geo", {"Y20,NL": 200, "Y_OPEN,NL": 2}))
    assert "open age classes" in report.warnings[0]
    assert raw.values("eurostat", "age") == {("20",): 200}


def test_a_column_that_the_user_added_is_no_dimension(raw):
    raw.load("sdmx.csv", EUROSTAT_SDMX.replace("\n", ",checked\n"))
    assert raw.values("eurostat", "year, sex, age") == samples.DUTCH_DEATHS


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (
            "a.csv",
            EUROSTAT_SDMX.replace("DEMO_MAGEC", "PROJ_23NP"),
            "names no country, year or variant",
        ),
        ("a.csv", EUROSTAT_SDMX[:-6], "line 8: it has 9 cells"),
        ("a.csv", EUROSTAT_SDMX.replace("Y98", "Y9B", 1), "line 4: 'Y9B' is not an age"),
        ("demo_magec.tsv", EUROSTAT_TSV[:-9], "line 5: it has 2 cells"),
        ("demo_magec.tsv", EUROSTAT_TSV.replace("F,Y98", "Y98"), "line 3: the key"),
        ("demo_pjan.tsv", bulk("age,geo", {"TOTAL,NL": 9}), "no detail by age"),
        ("demo_pjan.tsv", bulk("age,geo", {"Y1,NL": ":"}), "all its values are missing"),
        ("demo_pjan.tsv", bulk("unit,age,geo", {"PC,Y1,NL": 1}), r"only other units \(PC\)"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(raw, name, content, message):
    with pytest.raises(UserError, match=message):
        raw.load(name, content)
