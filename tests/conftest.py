"""Fixtures for all tests. Shared warehouses are built once per suite: copy one to write to it."""

import gc
import io
import json
import os
import shutil
import subprocess
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

import pytest
from filelock import FileLock

from cohortcast.cli import main

ROOT = Path(__file__).parents[1]
REAL_FOLDERS = ("germany", "netherlands", "countries", "economy", "eurostat", "official")

# The developer's own settings stay out of the tests, and the tests out of their home folder.
os.environ.pop("COHORTCAST_DB", None)
os.environ.pop("COHORTCAST_WAIT", None)
os.environ["COHORTCAST_CACHE"] = str(ROOT / ".pytest_cache" / "cohortcast")
# For runs as small as ours, writing through a copy is a third of the work. See `default_writing`.
os.environ["COHORTCAST_WRITE"] = "in-place"

gc.set_threshold(100_000, 50, 100)  # As the command line does.

OLD_CLIENT = """
import json, sys
import duckdb
assert duckdb.__version__.startswith("1.1."), duckdb.__version__
config = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
connection = duckdb.connect(sys.argv[1], read_only=True, config=config)
connection.execute("set enable_progress_bar = false")  # It would be printed before the results.
results = [connection.execute(sql).fetchall() for sql in json.load(sys.stdin)]
json.dump(results, sys.stdout, default=str)
"""


def pytest_itemcollected(item: pytest.Item) -> None:
    """Building the real warehouse alone would take a tenth of the quick tests' time."""
    if "real_warehouse" in item.fixturenames:
        item.add_marker(pytest.mark.long)


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """Keep the second worker busy while the first builds the warehouses.

    It starts in the middle of the list, so the files that need no shared build go there.
    """
    waiting = {item.path for item in items if "built_once" in item.fixturenames}
    with_builds = [item for item in items if item.path in waiting]
    without = [item for item in items if item.path not in waiting]
    middle = len(items) // 2
    items[:] = [*with_builds[:middle], *without, *with_builds[middle:]]


@dataclass(frozen=True)
class Outcome:
    exit_code: int
    stdout: str
    stderr: str


@pytest.fixture(scope="session")
def cli() -> Callable[..., Outcome]:
    """`cli("runs", "--db", path)` runs a command in this process."""

    def run(*args: object) -> Outcome:
        stdout, stderr = io.StringIO(), io.StringIO()
        with redirect_stdout(stdout), redirect_stderr(stderr), pytest.raises(SystemExit) as stop:
            main([str(arg) for arg in args])
        return Outcome(int(stop.value.code or 0), stdout.getvalue(), stderr.getvalue())

    return run


@pytest.fixture
def default_writing(monkeypatch) -> None:
    """Writes go through a copy of the file, as a user's do."""
    monkeypatch.delenv("COHORTCAST_WRITE")


@pytest.fixture(scope="session")
def real_data() -> Path:
    """The publishers' real files, which are not part of the repository."""
    folder = Path(os.environ.get("COHORTCAST_TEST_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("no real data: set COHORTCAST_TEST_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def built_once(tmp_path_factory) -> Callable[[str, Callable[[Path], object]], Path]:
    """`built_once("x.duckdb", build)` calls `build(path)` once for all workers and gives `path`.

    What is built in the folder COHORTCAST_TEST_BUILT also serves later runs of the tests.
    """
    base = tmp_path_factory.getbasetemp()
    shared = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "built"
    shared = Path(os.environ.get("COHORTCAST_TEST_BUILT") or shared)

    def get(name: str, build: Callable[[Path], object]) -> Path:
        folder = shared / name
        folder.mkdir(parents=True, exist_ok=True)
        path = folder / (name if Path(name).suffix else f"{name}.duckdb")
        done, failure = folder / "done", folder / "failure"
        with FileLock(folder / "lock"):
            if failure.exists():
                pytest.fail(f"{name} could not be built: {failure.read_text()}", pytrace=False)
            if not done.exists():
                try:
                    build(path)
                except Exception as error:
                    failure.write_text(repr(error))
                    raise
                done.touch()
        return path

    return get


@pytest.fixture(scope="session")
def demo_warehouse(built_once) -> Path:
    """DEMO and its neighbours, with no runs."""
    from cohortcast.sim.demo import write_demo_files
    from cohortcast.warehouse.refresh import refresh

    def build(path: Path) -> None:
        (folder := path.parent / "files").mkdir()
        refresh(path, write_demo_files(folder))

    return built_once("demo_warehouse", build)


@pytest.fixture(scope="session")
def new_warehouse(built_once, demo_warehouse) -> Callable[[Path], Path]:
    """`new_warehouse(path)` makes one that has every table and view, but no data.

    A refresh of it runs the SQL that dbt compiled for DEMO, which spares the time that dbt takes.
    """
    from cohortcast.warehouse.file import writing
    from cohortcast.warehouse.refresh import refresh

    def build(path: Path) -> None:
        with writing(shutil.copyfile(demo_warehouse, path)) as connection:
            connection.execute("delete from raw.tidy; delete from raw.files")
        refresh(path, [])

    return lambda path: shutil.copyfile(built_once("blank_warehouse", build), path)


@pytest.fixture(scope="session")
def real_warehouse(built_once, new_warehouse, real_data) -> Path:
    """All real data but the sample layouts, with no runs."""
    from cohortcast.warehouse.refresh import refresh

    folders = [real_data / name for name in REAL_FOLDERS]
    return built_once("real_warehouse", lambda path: refresh(new_warehouse(path), folders))


@pytest.fixture(scope="session")
def old_duckdb() -> Callable[..., list]:
    """`old_duckdb(path, sql)` gives the rows that a read-only DuckDB 1.1 client sees.

    A list of statements gives a list of results, from one process.
    """
    python = Path(
        os.environ.get("COHORTCAST_TEST_OLD_PYTHON", ROOT / ".venv-duckdb-1.1/bin/python")
    )
    if not python.exists():
        pytest.skip("no DuckDB 1.1 client: `make test` installs one")

    def run(path: Path, sql: str | list[str]) -> list:
        statements = [sql] if isinstance(sql, str) else sql
        client = subprocess.run(
            [python, "-I", "-c", OLD_CLIENT, path],
            input=json.dumps(statements),
            capture_output=True,
            text=True,
        )
        assert client.returncode == 0, client.stderr
        results = [[tuple(row) for row in rows] for rows in json.loads(client.stdout)]
        return results[0] if isinstance(sql, str) else results

    return run
