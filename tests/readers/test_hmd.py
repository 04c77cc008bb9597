"""Files of the Human Mortality Database and the Human Fertility Database."""

import re
from datetime import datetime

import pytest

from cohortcast.warehouse.errors import UserError
from readers.samples import HFD_POOLED, HMD_DEATHS

UNTITLED = HMD_DEATHS.split("\n", 2)[2]
STAMP = "\tLast modified: 12 May 2022;  Methods Protocol: v6 (2017)\n\n"


@pytest.mark.parametrize(
    "content",
    [HMD_DEATHS, re.sub(r"(?m)^ +", "", HMD_DEATHS).replace("  ", ";").replace(".", ",")],
    ids=["as published", "saved by a spreadsheet"],
)
def test_the_title_outranks_the_name(raw, content):
    raw.load("NOR.Population.txt", re.sub(";[; ]+(?!Methods)", ";", content))
    values = raw.values("hmd", "area, series, year, sex, age")
    assert len(values) == 12
    assert values["SWE", "deaths", 2000, "male", "0"] == 1210.5
    assert values["SWE", "deaths", 2000, "female", "110+"] == 1.25
    assert raw.rows("select vintage from raw.files") == [(datetime(2022, 5, 12),)]


@pytest.mark.parametrize(
    ("title", "area", "series"),
    [
        ("France, Total Population, Population size (abridged)", "FRA", "population"),
        ("France, Civilian Population, Deaths (period 1x1),", "FRA-CIV", "deaths"),
        ("England and Wales, Total Population, Death rates (period 5x1),", "GBR-EW", "mx"),
        ("U.K., United Kingdom Total Population, Deaths (period 1x1),", "GBR", "deaths"),
        ("East Germany, Exposure to risk (period 1x1),", "DEU-E", "exposures"),
        ("New Zealand -- Maori, Deaths (period 1x1),", "NZL-MA", "deaths"),
    ],
)
def test_titles(raw, title, area, series):
    raw.load("file.txt", title + STAMP + UNTITLED)
    assert raw.rows("select distinct area, series from raw.hmd") == [(area, series)]


@pytest.mark.parametrize(
    ("name", "geo", "area", "series"),
    [
        ("LUX.Deaths_1x1.txt", None, "LUX", "deaths"),
        ("Exposures_1x1_GBR_SCO.txt", None, "GBR-SCT", "exposures"),
        ("DEUTW/STATS/Mx_1x1.txt", None, "DEU-W", "mx"),
        ("Population.txt", "Iceland", "ISL", "population"),
    ],
)
def test_a_lost_title_is_made_up_for(raw, name, geo, area, series):
    assert not raw.load(name, UNTITLED, geo).warnings
    assert raw.rows("select distinct area, series from raw.hmd") == [(area, series)]


def test_an_option_that_contradicts_or_does_nothing_is_pointed_out(raw):
    assert "its name says LUX" in raw.load("LUX.Deaths.txt", UNTITLED, geo="BEL").warnings[0]
    assert "was not used" in raw.load("Deaths.txt", HMD_DEATHS, geo="BEL").warnings[0]


def test_a_life_table_gives_the_rates_of_its_sex(raw):
    table = "Year Age mx qx ax lx dx Lx Tx ex\n2000 0 0.004 0.004 0.1 1000 4 996 77000 77\n"
    raw.load("a.txt", f"Sweden, Life tables (period 1x1), Males{STAMP}{table}")
    assert raw.values("hmd", "series, sex, age") == {("mx", "male", "0"): 0.004}


def test_a_border_change_keeps_both_rows(raw):
    table = "Year Age Female Male Total\n1921- 0 1 2 3\n1921+ 0 4 5 9\n"
    raw.load("a.txt", f"Denmark, Population size (abridged){STAMP}{table}")
    assert raw.rows("select year_mark, sum(value) from raw.hmd group by all order by 2") == [
        ("-", 3),
        ("+", 9),
    ]


def test_a_pooled_file_names_the_area_in_each_row(raw):
    raw.load("pooled.txt", HFD_POOLED)
    assert raw.values("hfd", "area, age") == {
        ("DEU-W", "12"): 0.00001,
        ("DEU-W", "30"): 0.09,
        ("DEU-W", "55+"): 0.00002,
        ("GBR-SCT", "12"): 0,
        ("GBR-SCT", "30"): 0.08,
    }


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.txt", HMD_DEATHS[:-20], "line 9: it has 4 cells where the header has 5"),
        ("a.txt", HMD_DEATHS.rsplit("\n", 2)[0] + "\n", "line 8: the last year stops at age '1'"),
        ("a.txt", HMD_DEATHS.replace("1140.00", "140.00"), "line 7: .* do not add up"),
        ("a.txt", HMD_DEATHS.replace("12.00", "1?.00"), "line 5: '1\\?.00' is not a number"),
        ("a.txt", HMD_DEATHS.replace("period", "cohort"), "by birth cohort"),
        ("a.txt", HMD_DEATHS.replace("2000", "1995-1999"), "several years"),
        ("a.txt", HMD_DEATHS.replace("Sweden", "Atlantis"), "unknown area 'Atlantis'"),
        ("a.txt", HMD_DEATHS.replace("Deaths", "Life expectancy"), "neither counts nor rates"),
        ("Deaths_1x1.txt", UNTITLED, "--geo AREA"),
        ("LUX.cExposures_1x1.txt", UNTITLED, "by birth cohort"),
        ("LUX.txt", UNTITLED, "does not say what it counts"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(raw, name, content, message):
    with pytest.raises(UserError, match=message):
        raw.load(name, content)
