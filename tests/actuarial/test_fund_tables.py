"""A fund's tables, as its staff write them."""

import polars as pl
import pytest

from cohortcast import UserError
from cohortcast.warehouse.reading.funds import read_curve, read_members

HEADER = "sex,birth_year,pension"


def members(tmp_path, text, encoding="utf-8", notes=None):
    (file := tmp_path / "members.csv").write_bytes(text.encode(encoding))
    return read_members(file, 2025, [] if notes is None else notes)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (f"{HEADER},indexation\nmale,1950,12000,0.02\n", "utf-8"),
        (
            "Fonds\n\nGeschlecht;Geburtsdatum;Rente;Dynamik\nMänner;31.12.1950;12.000;2,0 %\n",
            "cp1252",
        ),
        (
            'Gender,Date of birth,Pension (EUR),Indexation (%)\nM,1950-02-01,"€12,000.00",2\n',
            "utf-8",
        ),
        ("sex\tage\tpension\tindexation\r\nm\t75\t12 000\t2%\r\n", "utf-16"),
    ],
)
def test_one_member_in_several_spellings(tmp_path, text, encoding):
    row = members(tmp_path, text, encoding).select("sex", "birth_year", "pensions", "indexation")
    assert row.rows() == [("male", 1950, 12_000, 0.02)]


def test_a_workbook_is_read_from_every_sheet_with_members(tmp_path):
    from xlsxwriter import Workbook

    with Workbook(file := tmp_path / "members.xlsx") as book:
        book.add_worksheet("Read me").write(0, 0, "Made up")
        for name, sex in {"Women": "f", "Men": "m"}.items():
            pl.DataFrame({"sex": sex, "birth_year": 1950, "pension": 100.125}).write_excel(
                book, name
            )
    assert read_members(file, 2025, [])["pensions"].to_list() == [100.125, 100.125]


def test_members_are_grouped_and_what_is_not_read_is_named(tmp_path):
    rows = "f,1950,100,A,2,65\nf,1950,110,B,1,\nf,1970,100,C,1,65\nf,1970,0,D,1,65\n"
    groups = members(
        tmp_path, f"{HEADER},staff number,count,start_age\n{rows}", notes=(notes := [])
    )
    assert groups.select("birth_year", "start_age", "members", "pensions", "squares").rows() == [
        (1950, None, 3, 310, 32_100),
        (1970, 65, 1, 100, 10_000),
    ]
    assert "neither read nor stored: staff number" in notes[0]
    assert "zero are left out: 1" in notes[1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("sex,pension\nm,1\n", "no column birth_year"),
        (f"{HEADER}\n", "no rows"),
        (f"{HEADER}\nm,1950,1\n1,1950,1\n", "line 3: the sex '1' is neither"),
        (f"{HEADER}\nm,1950,\n", "line 2: the pension '' is empty"),
        (f"{HEADER}\nm,1950,-5\n", "line 2: the pension '-5' is below 0"),
        (f"{HEADER}\nm,1950,lots\n", "line 2: 'lots' is not a number"),
        (f"{HEADER}\nm,2030,1\n", "nobody who is alive on 1 January 2025"),
        (f"{HEADER}\nm,50,1\n", "'50' is no year"),
        (f"{HEADER},indexation\nm,1950,1,2\n", "write 2% or 0.02"),
        (f"{HEADER},amount\nm,1950,1,2\n", "both the pension"),
    ],
)
def test_a_faulty_table_is_refused_with_its_line(tmp_path, text, words):
    with pytest.raises(UserError, match=words):
        members(tmp_path, text)


def test_a_curve_in_per_cent_must_say_so():
    curve = pl.DataFrame({"maturity": [10, 1], "rate": [2.5, 2.0]})
    with pytest.raises(UserError, match=r"write 2% or 0\.02"):
        read_curve(curve, [])
    assert read_curve(curve.rename({"rate": "Rate (%)"}), []).rows() == [(1, 0.02), (10, 0.025)]
