"""The UN's and the OECD's files."""

import pytest

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.reading import text
from readers import samples
from readers.samples import KENYA, WPP_BY_AGE, WPP_POPULATION

JANUARY = "WPP2024_Population1JanuaryBySingleAgeSex_Medium.csv"


@pytest.mark.parametrize("block", [150, 10_000])
def test_only_estimates_of_countries_are_read(raw, monkeypatch, block):
    monkeypatch.setattr(text, "BLOCK_CHARACTERS", block)
    warnings = " ".join(raw.load(JANUARY, WPP_POPULATION).warnings)
    assert "2 rows: projections (2024)" in warnings and "countries (World)" in warnings
    values = raw.values("wpp", "area, year, sex, age")
    assert len(values) == 8
    assert values["KEN", 2023, "male", "0"] == 730.125
    assert values["NAM", 2023, "female", "100+"] == 0.1


@pytest.mark.parametrize(
    ("name", "series", "is_guess"),
    [
        (JANUARY, "population_1_january", False),
        ("WPP2024_PopulationBySingleAgeSex_Medium.csv", "population_1_july", False),
        ("WPP2024_PopulationExposureBySingleAgeSex_Medium.csv", "exposure", False),
        ("population_jan_1.csv", "population_1_january", False),
        ("WPP2024_PopulationByAge_Azerbaijan_1950-2023.csv", "population_1_july", False),
        ("un_saved_21jan2025.csv", "population_1_july", True),
        ("un.csv", "population_1_july", True),
    ],
)
def test_the_name_tells_the_day_of_a_population(raw, name, series, is_guess):
    warnings = raw.load(name, WPP_POPULATION).warnings
    assert raw.rows("select distinct series from raw.wpp") == [(series,)]
    assert any("1 July" in warning for warning in warnings) == is_guess


def test_a_population_of_women_only_has_its_day_too(raw):
    raw.load(JANUARY, WPP_POPULATION.replace("PopMale", "Other"))
    assert raw.rows("select distinct series, sex from raw.wpp") == [
        ("population_1_january", "female")
    ]


def test_a_renamed_copy_is_not_loaded_as_another_day(raw):
    raw.load(JANUARY, WPP_POPULATION)
    assert raw.load("copy.csv", WPP_POPULATION).unchanged


def fertility(asfr: float) -> str:
    rows = (f"{KENYA},2020,2020,{age},{age},1,{asfr},1,2.5\n" for age in range(15, 50))
    return f"{WPP_BY_AGE},ASFR,PASFR,Births\n" + "".join(rows)


def test_fertility_and_life_tables(raw):
    raw.load("a.csv", fertility(80))
    raw.load("b.csv", f"{WPP_BY_AGE},Sex,mx,qx\n{KENYA},2020,2020,30,30,1,Male,0.004,0.0039\n")
    assert raw.rows("select series, sex, value from raw.wpp where age = '30' order by all") == [
        ("asfr", "all", 80),
        ("births", "all", 2.5),
        ("mx", "male", 0.004),
    ]


def test_a_file_refused_part_way_leaves_no_rows(raw, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_CHARACTERS", 150)
    with pytest.raises(UserError, match="five-year periods"):
        raw.load(JANUARY, WPP_POPULATION.replace("Medium,2024", "Medium,2020-2025"))
    assert raw.rows("from raw.wpp") == []


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (JANUARY, WPP_POPULATION.rsplit("\n", 2)[0] + "\n", "line 8: the last year stops at age"),
        (JANUARY, WPP_POPULATION.replace("720.5", "7x0"), "line 4: '7x0' is not a plain number"),
        (JANUARY, WPP_POPULATION.replace("Medium", "High"), "other variants than Medium"),
        (JANUARY.replace("2024", "2022"), WPP_POPULATION, "holds only projections"),
        ("WPP2024_PopulationByAge_Percentage.csv", WPP_POPULATION, "per cent"),
        ("a.csv", fertility(0.08), "not per 1,000 women"),
        ("a.csv", f"{samples.WPP_KEYS},PopMale\n{KENYA},2020,1\n", "without detail by age"),
        ("a.csv", samples.OECD_DATA.replace("GDPHRWKD", "UNEMP"), "holds UNEMP"),
        ("a.csv", samples.OECD_EXPLORER.replace(",LR,N,200", ",V,N,199"), "only growth rates"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(raw, name, content, message):
    with pytest.raises(UserError, match=message):
        raw.load(name, content)


@pytest.mark.parametrize("content", [samples.OECD_DATA, samples.OECD_EXPLORER], ids=["old", "new"])
def test_productivity_is_one_series_at_constant_prices(raw, content):
    assert len(raw.load("oecd.csv", content).warnings) == 2
    assert raw.values("oecd", "area, year") == {("DEU", 2000): 50.5, ("DEU", 2001): 51.51}


@pytest.mark.parametrize(("name", "is_guess"), [(JANUARY, False), ("un_1January.csv", True)])
def test_an_assumed_revision_is_said(raw, name, is_guess):
    warnings = " ".join(raw.load(name, WPP_POPULATION).warnings)
    assert ("read as the revision of 2024" in warnings) == is_guess
