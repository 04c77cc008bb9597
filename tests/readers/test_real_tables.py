"""Other offices' real tables against their published totals, and files that were once misread."""

import re

import duckdb
import pytest

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.refresh import refresh
from readers import samples
from readers.loading import write

AT_YEARS_END = {"measure": "population", "date": "end"}
MID_YEAR = {"measure": "population", "date": "mid"}


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "options", "total"),
    [
        ("BE0101N1*", AT_YEARS_END, "SWE; .* population on 1 January 2025: 10,587,710"),
        ("scb_*", AT_YEARS_END | {"geo": "SWE"}, "on 1 January 2024: 10,551,707"),
        ("dst_*", {"geo": "DNK"}, "births; DNK; 2013-2023; 660 values"),
        ("nc-est*", {"geo": "USA", "date": "mid"}, "in mid-2019: 328,239,523"),
        ("1710*", MID_YEAR, "of CAN in mid-2021: 38,246,108"),
        ("ukpop*", {}, "38,640 values; population of GBR in mid-2020: 67,081,234"),
        ("insee*", {}, "of FRA on 1 January 2023: 68,042,591"),
        ("PopulationSpain*", {}, "ESP; .* 2015: 46,449,565"),
    ],
)
def test_a_table_loads_with_its_published_total(raw, real_data, name, options, total):
    report = raw.load_paths(*(real_data / "tables").glob(name), **options)
    assert "not used" not in " ".join(report.warnings)
    assert any(re.search(total, item.detail) for item in report.loaded)


def test_single_cells_of_real_tables(raw, real_data):
    tables = real_data / "tables"
    raw.load_paths(tables / "nigeria_deaths.csv", geo="NGA")
    assert round(raw.values("tidy", "year, sex, age")[1990, "male", "1-4"], 4) == 0.0279
    raw.load_paths(tables / "12411-04-02-4-B.csv")
    states = raw.values("destatis", "area, sex, age")
    assert states["DEU-HE", "all", "all"] == 6_288_080 and len({key[0] for key in states}) == 16


def test_an_analysts_workbook_agrees_with_the_table_that_it_was_made_from(raw, real_data):
    raw.load_paths(real_data / "tables/12613-0003.ods", geo="DEU", measure="deaths")
    raw.load_paths(real_data / "germany/destatis/12613-0003_1956-2022.csv")
    [(compared, equal)] = raw.rows(
        """select count(*), count_if(own.value = office.value)
        from raw.tidy as own join raw.destatis as office using (year, sex, age)"""
    )
    assert compared == equal > 12_000


def test_deaths_from_one_cause_never_load(raw, real_data):
    with pytest.raises(UserError, match="it is a selection"):
        raw.load_paths(real_data / "tables/statswe.json", geo="SE-BD", measure="deaths")


def test_regional_genesis_tables_have_keys_beside_their_areas(raw):
    rows = ";;;männlich\n06;Hessen;1-Jährige;5\n09;Bayern;1-Jährige;7\n"
    title = "Tabelle: 12411-04-02-4-B\nBevölkerungsstand (Anzahl);;;\nStichtag: 31.12.2019;;;\n"
    raw.load("states.csv", title + rows + samples.GENESIS_FOOTER)
    assert raw.values("destatis", "area, year") == {("DEU-HE", 2019): 5, ("DEU-BY", 2019): 7}


def test_an_hmd_title_may_lack_its_comma(raw):
    raw.load("a.txt", samples.HMD_DEATHS.replace("Sweden, ", "Spain"))
    assert raw.rows("select distinct area, series from raw.hmd") == [("ESP", "deaths")]


@pytest.fixture(scope="module")
def cases(built_once, new_warehouse, real_data):
    """One warehouse of the cases and of the official projections."""
    folder = real_data.parent / "cases"

    def build(path):
        thousands = path.with_name("thousands.csv")
        write(thousands, (folder / "population-in-thousands/thous.csv").read_bytes())
        write(path.with_name("thousands.csv.toml"), 'scale = 1000\nmeasure = "population"')
        survivors = "Life table, females\nyear,geo,age,lx\n" + "".join(
            f"2020,LX,{age},{100_000 * 0.98**age}\n" for age in range(101)
        )
        names = (
            "sheet-per-sex age-group-starts/abridged.csv title-in-thousands hmd-title-no-comma "
            "mid-year-population/mid_dated.csv regionalstatistik-states/one-state.csv "
            "titled-table-message"
        )
        official = [real_data / "tables" / n for n in ("12421-0002.csv", "estat_proj_19np.tsv")]
        own = [thousands, write(path.with_name("lx.csv"), survivors)]
        paths = [*map(folder.joinpath, names.split()), *official, *own]
        assert not refresh(new_warehouse(path), paths).files.skipped

    with duckdb.connect(built_once("file_cases", build), read_only=True) as connection:
        yield connection


def persons(geo: str, year: int, rows: str = "true") -> str:
    cells = f"geo = '{geo}' and year = {year} and {rows}"
    return f"select sum(persons) from population where {cells}"


def staged(rows: str) -> str:
    return f"select sum(value) from staging.stg_observations where {rows}"


def indicator(geo: str, name: str) -> str:
    return f"""select arg_max(value, year) from observed_indicators
        where geo = '{geo}' and indicator = '{name}'"""


@pytest.mark.long
@pytest.mark.parametrize(
    ("query", "truth", "tolerance"),
    [
        (persons("SHEETS", 2020), 1_632_802, 1e-9),
        ("select sum(births) from births_by_sex where geo = 'SHEETS'", 14_597, 1e-9),
        (persons("LOWB", 2020, "sex = 'female' and age = 31"), 9_995, 0.005),
        (indicator("LOWB", "tfr"), 1.46, 0.005),
        (persons("THOU", 2020), 1_649_280, 1e-9),
        (persons("THOUSANDS", 2025), 4_560_000, 0.002),
        (persons("MIDYEAR", 2025), 15_087_749, 0.002),
        (indicator("MIDYEAR", "tfr"), 6.50, 0.005),
        (persons("ESP", 2020), 1_655_976, 1e-9),
        (persons("DEU-HE", 2020), 1_655_976, 1e-9),
        (staged("geo = 'SWE' and measure = 'deaths' and year = 2022"), 60, 0),
        (staged("geo = 'LX' and measure = 'qx' and age_from = age_to"), 100 * 0.02, 1e-9),
    ],
)
def test_a_case_gives_its_right_value(cases, query, truth, tolerance):
    assert cases.sql(query).fetchall() == [(pytest.approx(truth, rel=tolerance),)]


@pytest.mark.long
def test_official_projections_arrive_by_age_on_1_january(cases):
    cell = """select value from staging.stg_projections
        where (geo, projection, year, sex) = (?, ?, ?, ?) and age_from is not distinct from ?"""
    printed = {
        ("DEU", "Destatis 15th, G2L2W1", 2023, "male", 0): 385_800,
        ("AUT", "EUROPOP2019, BSL", 2019, "female", None): 4_501_742,
    }
    for key, value in printed.items():
        assert cases.execute(cell, key).fetchall() == [(pytest.approx(value),)]
    assert cases.sql("from official_projections where projection like 'Destatis%'").fetchall()
