"""When dbt runs, and what a user sees if it fails."""

import shutil

import pytest

from cohortcast.warehouse.build import builds, dbt
from cohortcast.warehouse.file import reading, writing


@pytest.fixture
def project(db, stand_in_project, tmp_path, monkeypatch):
    """The stand-in project, free to change."""
    folder = shutil.copytree(stand_in_project, tmp_path / "project")
    monkeypatch.setattr(dbt, "PROJECT", folder)
    monkeypatch.setenv("COHORTCAST_CACHE", str(tmp_path / "cache"))
    return folder


def execute(db, sql):
    with writing(db) as connection:
        connection.execute(sql)


def test_with_nothing_new_dbt_does_not_start_and_the_file_is_untouched(db, cli, monkeypatch):
    monkeypatch.delattr(dbt, "build")
    before = db.stat()
    assert "Nothing new" in cli("refresh", "--db", db).stdout
    assert (db.stat().st_ino, db.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


@pytest.mark.parametrize(
    ("change", "outdated"),
    [
        ("update raw.numbers set n = 5 where n = 3", {"inputs"}),
        ("delete from squares where n = 1", {"outputs"}),
        ("drop view total", {"outputs"}),
        ("insert into my_table values (1); delete from sim.indicators", set()),
    ],
)
def test_only_changes_that_matter_call_for_a_build(db, change, outdated):
    execute(db, change)
    with reading(db) as connection:
        assert builds.outdated_parts(connection) == outdated


@pytest.mark.long
def test_a_new_project_replaces_the_old_models_beside_a_reader(
    db, project, hold, cli, rows, assert_whole
):
    (project / "models/total.sql").rename(project / "models/grand_total.sql")
    files = sorted(project.rglob("*"))
    execute(db, "insert into raw.numbers values (13)")
    unused = "Not used by age from tidy: one sex."
    execute(
        db, f"insert into data_warnings select range, 'deaths', 1, 2, '{unused}' from range(12)"
    )
    reader = hold("select total, (select count(*) from squares) from total")
    outcome = cli("refresh", "--db", db)
    assert reader.communicate("\n")[0] == "[(14, 3)]\n"
    assert f"0, deaths, 1-2: {unused}" in outcome.stderr
    assert "2 more like these" in outcome.stderr
    assert rows("from grand_total") == [(14 + 169,)]
    assert rows("from duckdb_views() where view_name = 'total'") == []
    assert outcome.stderr.startswith("Warning: ")
    assert "n=13, square=169" in outcome.stderr
    assert sorted(project.rglob("*")) == files, "dbt wrote into the package"
    assert_whole()


@pytest.mark.long
def test_a_new_model_does_not_overwrite_an_analysts_table(db, project, cli, assert_whole):
    (project / "models/my_table.sql").write_text("select 1 as answer")
    assert "needs the name of your own main.my_table" in cli("refresh", "--db", db).stderr
    assert_whole()


@pytest.mark.long
def test_failing_data_tests_are_described_with_their_rows(db, cli, assert_whole, monkeypatch):
    monkeypatch.setenv("DBT_EXCLUDE_RESOURCE_TYPES", "test")  # Meant for another project.
    monkeypatch.setenv("DBT_TARGET", "production")
    execute(db, "insert into raw.numbers values (-5), (101), (2), (null)")
    before = db.read_bytes()
    outcome = cli("refresh", "--db", db)
    assert outcome.exit_code == 1
    assert "2 row(s). Numbers are not negative.\n    n=-5, square=25\n    n=101" in outcome.stderr
    assert "n=2, row_count=2" in outcome.stderr
    assert db.read_bytes() == before
    assert_whole()


@pytest.mark.long
def test_a_failing_model_is_named_and_a_first_refresh_leaves_no_file(
    db, cli, tmp_path, monkeypatch
):
    (tmp_path / "not a folder").touch()
    monkeypatch.setenv("COHORTCAST_CACHE", str(tmp_path / "not a folder"))  # This only costs time.
    (table := tmp_path / "births.csv").write_text("geo,year,measure,value\nDEU,2020,births,1\n")
    outcome = cli("refresh", table, "--db", tmp_path / "new.duckdb")
    assert outcome.exit_code == 1
    assert "squares" in outcome.stderr
    assert "numbers does not exist" in outcome.stderr
    assert not (tmp_path / "new.duckdb").exists()
