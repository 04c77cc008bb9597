"""The publishers' real files, from disk to stg_observations, against the totals printed in them."""

import duckdb
import pytest

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.refresh import refresh

REFUSED = {
    "12411-0006_handmade.csv": "does not say what it counts, nor its year, nor its area",
    "demo_gind_jan_linear_labels.csv": "without detail by age",
    "demo_pjan_Label.csv": "only the labels",
    "demo_pjan__custom_6542521_tabular.tsv.gz": "no detail by age",
    "statline_geboorte_leeftijd_moeder.csv": "does not say what it counts, nor its area",
}


@pytest.fixture(scope="module")
def staged(built_once, new_warehouse, real_data):
    def build(path):
        folders = [real_data / "layouts", real_data / "germany/destatis"]
        assert len(refresh(new_warehouse(path), folders).files.skipped) == len(REFUSED)

    with duckdb.connect(built_once("staged_layouts", build), read_only=True) as connection:
        connection.execute(
            """create temporary table observations as
            select observations.*, file_name
            from staging.stg_observations as observations join staging.stg_files using (file_id)"""
        )
        yield connection


@pytest.mark.parametrize(("name", "reason"), REFUSED.items())
def test_files_that_cannot_be_used_are_told_why(raw, real_data, name, reason):
    with pytest.raises(UserError, match=reason):
        raw.load_paths(real_data / "layouts" / name)


@pytest.mark.parametrize(
    ("name", "rows", "printed"),
    [
        ("12411-0005", "year = 2022 and age_kind = 'completed'", 83_237_124),
        ("12411-0006.xls", "year = 2015 and sex = 'male' and age_from >= 0", 39_835_457),
        ("mojibake", "year = 2022 and sex = 'female' and age_from >= 0", 42_170_339),
        ("12411-0007", "year = 2020 and nationality = 'foreign' and age_from >= 0", 10_398_022),
        ("12612-0002", "year = 2021 and sex = 'all'", 795_492),
        ("12613-0003", "year = 2022 and sex = 'all' and age_kind != 'all'", 1_066_341),
        ("12711-0006", "year = 2024 and measure = 'net_migrants' and age_kind = 'all'", -161_758),
        ("ffcsv_new_en", "measure = 'employed' and sex = 'all' and age_from = 30", 4_543_000),
        ("Mx_5x1", "year = 1990 and sex = 'male' and (age_from, age_to) = (1, 4)", 0.000469),
        ("DEUTW.Mx", "geo = 'DEU-W' and year = 1956 and sex = 'male' and age_to = 0", 0.045558),
        ("no_title", "geo = 'LUX' and year = 1960 and age_to = 0", 158.15),
        ("fltper", "measure = 'asmr' and sex = 'female' and year = 1850 and age_to = 0", 0.20385),
        ("NL_demo_pjan", "year = 2016 and age_from = 100 and age_to is null", 274 + 1_827),
        ("females.xlsx", "geo = 'DEU' and year = 2012 and age_to = 0", 320_841),
        ("lfsa", "(geo, year, sex, nationality) = ('AUT', 1995, 'female', 'foreign')", 0.593),
        ("wpp2024", "geo = 'JPN' and year = 2023 and age_to is null", 120_024),
    ],
)
def test_files_load_with_their_printed_figures(staged, name, rows, printed):
    query = f"select sum(value) from observations where contains(file_name, ?) and {rows}"
    [(loaded,)] = staged.execute(query, [name]).fetchall()
    assert loaded == pytest.approx(printed, rel=1e-12)


def test_ages_add_up_to_every_total_that_destatis_prints(staged):
    # As a footnote says, the grand total of deaths includes cases of undetermined sex from 2016.
    [(checked, wrong)] = staged.sql(
        """with sums as (
            select sum(if(age_kind = 'all', value, -value)) as gap
            from observations
            where source = 'destatis' and measure in ('population', 'deaths', 'immigrants')
                and not (measure = 'deaths' and sex = 'all' and year >= 2016)
            group by file_id, year, measure, sex, nationality
        )
        select count(*), count(*) filter (gap != 0) from sums"""
    ).fetchall()
    assert checked > 700 and wrong == 0


def test_no_value_is_there_twice(staged):
    repeats = "select * exclude (flag, value) from observations group by all having count(*) > 1"
    assert staged.sql(repeats).fetchall() == []
