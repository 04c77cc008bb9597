"""Every command that writes, killed just before and just after its work lasts, or without room."""

import shutil
import signal
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from shlex import split

import duckdb
import pytest
import typer

import cohortcast
from cohortcast.cli import app
from cohortcast.sim.demo.regions import write_demo_regions
from cohortcast.sim.jobs import demo
from downloads.fake_wpp import serve_wpp
from downloads.loopback import Server
from storage.victim import Victim

SMALL = "--trajectories 20 --horizon 5"
BOTH = ("copy", "in-place")


@dataclass(frozen=True)
class Write:
    line: str
    manners: tuple[str, ...] = ("copy",)
    is_one_step: bool = True  # else what it had finished stays


WRITES = {
    "refresh": Write("refresh one-row.csv"),
    "simulate": Write(f"simulate DEMO --run base --replace --seed 2 {SMALL}", BOTH),
    "simulate --by": Write(f"simulate DEMO --by region {SMALL}", BOTH),
    "simulate --all": Write(f"simulate --all --only mortality --model cbd {SMALL}", BOTH),
    "simulate --only": Write(f"simulate DEMO1 DEMO2 --only mortality --model cbd {SMALL}", BOTH),
    "repeat": Write("repeat base --run again", BOTH),
    "backtest": Write(f"backtest DEMO --model naive --jump-off 2000 --jump-off 2010 {SMALL}", BOTH),
    "backtest --by": Write(f"backtest DEMO --by region --jump-off 2020 {SMALL}", BOTH),
    "value": Write("value base members.csv --rate 3%", BOTH),
    "cohorts": Write("cohorts base --rate 1% --birth-year 1960", BOTH),
    "policy add": Write("policy add mine --rule constant_premium --replace", BOTH),
    "policy remove": Write("policy remove mine", BOTH),
    "rename": Write("rename base first", BOTH),
    "copy": Write("copy base --to other.duckdb", BOTH),
    "drop": Write("drop base spare", BOTH),
    "compact": Write("compact"),
    "query --write": Write("query --write 'create table a as from runs; delete from a'", BOTH),
    "query --output": Write("query 'from forecast_quantiles' --output answer.csv"),
    "export": Write("export --output export.duckdb --table runs --table areas"),
    "export to a folder": Write("export --output tables --table runs --table areas"),
    "report": Write("report base"),
    "dashboard": Write("dashboard"),
    "lineage": Write("lineage --no-open"),
    "init-dbt": Write("init-dbt analysis"),
    "download": Write("download wpp KEN --to .", is_one_step=False),
    "demo": Write("demo", is_one_step=False),
}
ONLY_READ = {"status", "models", "runs", "policy list"}


def test_every_command_is_known_to_write_or_only_to_read():
    """A new command that writes belongs in WRITES."""

    def names(group) -> set[str]:
        return {
            f"{name} {inner}".strip()
            for name, command in group.commands.items()
            for inner in (names(command) if hasattr(command, "commands") else [""])
        }

    commands = names(typer.main.get_command(app))
    lines = [f"{write.line} " for write in WRITES.values()]
    writers = {name for name in commands if any(line.startswith(f"{name} ") for line in lines)}
    assert commands - writers == ONLY_READ


@pytest.fixture(scope="session")
def prepared(built_once, demo_warehouse) -> Path:
    """A folder with all that the commands need, and earlier outputs for them to replace."""

    def build(folder: Path) -> None:
        folder.mkdir()
        house = cohortcast.Warehouse(shutil.copy(demo_warehouse, folder / "cohortcast.duckdb"))
        shutil.copy(demo_warehouse, folder / "other.duckdb")
        house.refresh(write_demo_regions(folder.parent))
        house.repeat(house.simulate("DEMO", run="base", trajectories=20, horizon=5), run="spare")
        house.query("insert into pension_policies (policy, rule) values "
                    "('mine', 'constant_benefit')", write=True)  # fmt: skip
        house.export(output=folder / "export.duckdb", table="runs")
        house.export(output=folder / "tables", format="csv", table="runs")
        (folder / "answer.csv").write_text("earlier\n")
        (folder / "report.html").write_text("earlier\n")
        (folder / "members.csv").write_text("sex,birth_year,pension\nfemale,1940,1000\n")
        (folder / "one-row.csv").write_text("geo,year,measure,value\nDEMO1,2024,inflation,0.02\n")

    return built_once("every_write.folder", build)


@pytest.fixture
def fresh_folder(prepared, tmp_path, monkeypatch):
    """Each call puts the folder back as it was prepared."""

    def reset() -> Path:
        monkeypatch.chdir(tmp_path)
        shutil.rmtree(folder := tmp_path / "folder", ignore_errors=True)
        monkeypatch.chdir(shutil.copytree(prepared, folder))
        return folder

    monkeypatch.setattr(demo, "Request", partial(demo.Request, trajectories=20, horizon=5))
    with Server() as server:
        serve_wpp(server)
        monkeypatch.setenv("NO_PROXY", "*")
        monkeypatch.setenv("COHORTCAST_WPP_URL", f"{server.url}/wpp")
        yield reset
    shutil.rmtree(tmp_path / "folder")


def contents(folder: Path) -> dict[str, object]:
    """What a user sees, through a client of their own. Times of day are left out."""
    shown = (file for file in folder.rglob("*") if "/." not in f"/{file.relative_to(folder)}")
    return {
        str(file.relative_to(folder)): _rows(file) if file.suffix == ".duckdb" else _size(file)
        for file in shown
        if file.suffix != ".wal"
    }


def _size(file: Path) -> int:
    """In binary digits, as the length of a page depends a little on when it was written."""
    return file.stat().st_size.bit_length() if file.is_file() else 0


_READ: dict[tuple, dict] = {}


def _rows(db: Path) -> dict[str, tuple]:
    """A file that has not been written to is not read again."""
    stats = [file.stat() for file in sorted(db.parent.glob(f"{db.name}*"))]
    key = (db.name, *((stat.st_size, stat.st_mtime_ns) for stat in stats))
    if key not in _READ:
        _READ[key] = _read_rows(db)
    return _READ[key]


def _read_rows(db: Path) -> dict[str, tuple]:
    with duckdb.connect(db, read_only=True, config={"threads": 1}) as connection:
        tables = connection.execute(
            """
            select schema_name || '.' || table_name, list('"' || column_name || '"' order by 1)
                filter (data_type in ('VARCHAR', 'INTEGER') and column_name != 'fingerprint')
            from duckdb_columns() semi join duckdb_tables() using (table_oid) group by all
            """
        ).fetchall()
        sums = " union all ".join(
            f"select '{table}', count(*), sum(hash({', '.join(columns or '0')})) from {table}"
            for table, columns in tables
        )
        return {table: tuple(rest) for table, *rest in connection.execute(sums).fetchall()}


def litter(folder: Path) -> list[str]:
    kept = {".gitignore", *(f".{db.name}.lock" for db in folder.glob("*.duckdb"))}
    return [file.name for file in folder.rglob(".*") if file.name not in kept]


def each_write():
    return [
        pytest.param(write, manner, id=f"{name}, {manner}")
        for name, write in WRITES.items()
        for manner in write.manners
    ]


@pytest.mark.long
@pytest.mark.parametrize(("write", "manner"), each_write())
def test_a_killed_command_leaves_all_or_nothing(write, manner, fresh_folder, cli, monkeypatch):
    monkeypatch.setenv("COHORTCAST_WRITE", manner)
    args, before = split(write.line), contents(folder := fresh_folder())
    with Victim(args, folder, "before") as victim:
        assert victim.has_stopped()
        if manner == "copy":
            assert contents(folder) == before, "a tool that connects now sees the old contents"
        victim.send(signal.SIGKILL)
        assert victim.wait() == -signal.SIGKILL
    assert contents(folder) == before

    outcome = cli(*args)
    assert outcome.exit_code == 0, outcome.stderr
    assert not litter(folder)
    finished = contents(folder)
    assert finished != before or args == ["compact"]

    with Victim(args, fresh_folder(), "after") as victim:
        assert victim.has_stopped()
    if not write.is_one_step:
        assert cli(*args).exit_code == 0
    assert contents(folder) == finished


@pytest.mark.long
@pytest.mark.parametrize("name", [name for name in WRITES if name != "lineage"])
def test_a_command_without_room_says_so_and_changes_nothing(name, fresh_folder):
    """In place where it can, because a copy fails alike for all."""
    before = contents(folder := fresh_folder())
    with Victim(split(WRITES[name].line), folder, "full disk") as victim:
        assert "make room" in victim.complaints().lower()
        assert victim.wait() == 1
    assert contents(folder) == before
    assert not litter(folder)


@pytest.mark.long
@pytest.mark.parametrize("name", ["simulate", "copy", "compact", "export to a folder", "init-dbt"])
def test_ctrl_c_at_the_last_moment_clears_up_at_once(name, fresh_folder):
    before = contents(folder := fresh_folder())
    with Victim(split(WRITES[name].line), folder, "before") as victim:
        assert victim.has_stopped()
        victim.send(signal.SIGINT)
        assert victim.wait() == 130
    assert contents(folder) == before
    assert not litter(folder)
