"""Folders, archives, limits, provenance, and loading twice."""

import gzip
import hashlib
import json
from datetime import datetime

import pytest

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.reading import archives, formats, table, workbooks
from readers import samples
from readers.loading import write
from readers.samples import zipped

TIDY = samples.TIDY.encode()


def test_every_sample_loads_once_however_it_is_packed(raw):
    for name, content in samples.ALL.items():
        write(raw.folder / "plain" / name, content)
    first = raw.load_paths(raw.folder / "plain")
    rows = raw.everything()
    packed = {
        f"{path.name}.gz": gzip.compress(path.read_bytes()) for path in raw.folder.glob("*/*")
    }
    again = raw.load("all.zip", zipped(packed))
    assert len(first.loaded) == len(again.unchanged) == len(samples.ALL)
    assert not first.skipped and not again.loaded and not again.warnings
    assert raw.everything() == rows


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("Deaths_1x1.txt", "<!DOCTYPE html><html>Log in</html>", "login page"),
        ("table.csv", '{"Status": {"Code": 90}}', "error reply"),
        ("empty.csv", "", "empty"),
        ("picture.csv", bytes(range(256)), "neither text"),
        ("README.md", samples.TIDY + "is the layout.\n", "not a table"),
        ("letter.docx", zipped({"[Content_Types].xml": b""}), "no workbook"),
        ("prices.csv", "item,price\ntea,2\n", "no layout"),
        ("titled.csv", "Table: prices\nitem,price\ntea,2\n", "no layout"),
        ("own.csv", "geo,year,sex,value\nDEU,2020,f,1\n", "does not say what it counts"),
    ],
)
def test_an_unusable_file_is_skipped_in_a_folder_and_an_error_by_name(raw, name, content, reason):
    path = write(raw.folder / name, content)
    write(raw.folder / "good.csv", TIDY)
    [skipped] = raw.load_paths(raw.folder).skipped
    assert skipped.name == str(path) and reason in skipped.detail
    with pytest.raises(UserError, match=reason):
        raw.load_paths(raw.folder / "good.csv", path)


def test_paths_with_nothing_in_them_are_errors(raw):
    with pytest.raises(UserError, match="no usable file"):
        raw.load_paths(raw.folder)
    with pytest.raises(UserError, match="does not exist"):
        raw.load_paths(raw.folder / "absent.csv")


def test_a_damaged_file_in_a_folder_stops_the_load(raw):
    write(raw.folder / "good.csv", TIDY)
    write(raw.folder / "cut.csv.gz", gzip.compress(TIDY)[:-20])
    with pytest.raises(UserError, match=r"cut\.csv\.gz: it cannot be unpacked.*download"):
        raw.load_paths(raw.folder)


def test_clutter_and_linked_cycles_are_passed_over(raw):
    write(raw.folder / ".DS_Store", b"\0\1")
    write(raw.folder / "a.zip", zipped({"t.csv": TIDY, "__MACOSX/._t.csv": b"\0\5"}))
    (raw.folder / "again").symlink_to(raw.folder)
    report = raw.load_paths(raw.folder)
    assert (len(report.loaded), report.unchanged, report.skipped) == (1, [], [])


def test_members_are_not_written_under_their_own_names(raw):
    outside = raw.folder / "outside.csv"
    report = raw.load("a.zip", zipped({f"../../../../..{outside}": TIDY}))
    assert len(report.loaded) == 1 and not outside.exists()


def test_names_and_values_stay_text(raw):
    geo = "x'); drop table raw.files; --"
    raw.load("it's {a} $1.csv", f"geo,year,measure,value\n{geo},2020,births,5\n")
    assert raw.rows("select area from raw.tidy") == [(geo,)]
    assert raw.rows("select parse_filename(file_name) from raw.files") == [("it's {a} $1.csv",)]


def test_archives_nest_three_deep(raw):
    three_deep = zipped({"a.zip": zipped({"t.csv.gz": gzip.compress(TIDY)})})
    assert raw.load("three.zip", three_deep).loaded
    with pytest.raises(UserError, match="nested deeper than the limit of 3"):
        raw.load("four.gz", gzip.compress(three_deep))


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped({"t.csv": content})])
def test_an_archive_bomb_is_refused(raw, monkeypatch, pack):
    monkeypatch.setattr(archives, "EXPANSION_ALLOWANCE", 2**20)
    with pytest.raises(UserError, match="limit of 250 times its size"):
        raw.load("bomb", pack(b"0" * 2**22))


@pytest.mark.parametrize(
    ("module", "limit", "content"),
    [
        (archives, "MAX_FILE_BYTES", TIDY),
        (archives, "MAX_UNPACKED_BYTES", gzip.compress(TIDY)),
        (archives, "MAX_MEMBERS", zipped({"a.csv": TIDY, "b.csv": TIDY})),
        (formats, "MAX_BYTES_IN_MEMORY", TIDY),
        (workbooks, "MAX_WORKBOOK_BYTES", samples.ALL["tidy.xlsx"]),
        (table, "MAX_CELLS", samples.ALL["tidy.xlsx"]),
        (table, "MAX_COLUMNS", samples.ALL["tidy.xlsx"]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_limit_is_enforced(raw, monkeypatch, module, limit, content):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(UserError, match="than the limit of"):
        raw.load("file", content)


def test_a_broken_xls_is_refused_without_noise(raw, capfd):
    with pytest.raises(UserError, match=r"old\.xls: the workbook is unreadable"):
        raw.load("old.xls", workbooks.OLE_MAGIC + b"\xa1\xb1\x1a\xe1" + b"\xff" * 2000)
    assert capfd.readouterr().err == ""


def sidecar(content: bytes, **more: object) -> str:
    record = {
        "url": "https://example.org/data",
        "retrieved_at": "2026-06-01T12:00:00+02:00",
        "sha256": hashlib.sha256(content).hexdigest(),
        "licence": "CC BY 4.0",
    }
    return json.dumps(record | more)


def test_a_sidecar_gives_the_origin_and_is_not_listed(raw):
    packed = gzip.compress(TIDY)
    write(raw.folder / "t.csv.gz", packed)
    write(raw.folder / "t.csv.gz.source.json", sidecar(packed))
    assert not raw.load_paths(raw.folder).skipped
    assert raw.rows("select url, retrieved_at, licence from raw.files") == [
        ("https://example.org/data", datetime(2026, 6, 1, 10), "CC BY 4.0")
    ]


@pytest.mark.parametrize(
    ("record", "problem"), [(sidecar(b"other"), "has changed"), ("[1", "cannot be read")]
)
def test_an_untrue_sidecar_is_not_recorded(raw, record, problem):
    write(raw.folder / "t.csv.source.json", record)
    assert problem in raw.load("t.csv", TIDY).warnings[0]
    assert raw.rows("select url from raw.files") == [(None,)]


def test_a_world_file_is_loaded_for_the_countries_it_was_downloaded_for(raw):
    name, content = "WPP2024_Population1January.csv", samples.WPP_POPULATION.encode()
    for areas in (["KEN"], ["KEN", "NAM"]):
        write(raw.folder / f"{name}.source.json", sidecar(content, areas=areas))
        raw.load(name, content)
        assert raw.rows("select distinct area from raw.wpp order by all") == [(a,) for a in areas]
