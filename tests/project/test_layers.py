"""The top level, and which rooms of the package may use which."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# From the bottom up. A room imports only from its own floor and from those below.
SIM_FLOORS = [
    ["core", "demo"],
    ["spec", "age_models"],
    ["indices"],
    ["components", "economy"],
    ["engine"],
    ["frames", "valuation", "regions"],
    ["store"],
    ["jobs"],
    ["api", "service"],
]
WAREHOUSE_FLOORS = [
    ["errors", "progress", "wording", "notation"],
    ["file"],
    ["areas", "reading", "publishers", "downloads"],
    ["build", "outputs", "policies", "report", "refresh", "terminal"],
]
FLOORS = {
    f"{house}.{room}": (house == "sim", floor)
    for house, floors in {"sim": SIM_FLOORS, "warehouse": WAREHOUSE_FLOORS}.items()
    for floor, rooms in enumerate(floors)
    for room in rooms
}
FILES = sorted(
    file.relative_to(ROOT)
    for house in ("sim", "warehouse")
    for file in (ROOT / house).rglob("*.py")
    if file != ROOT / house / "__init__.py"
)


def room_of(file: Path) -> str:
    return ".".join(file.with_suffix("").parts[:2])


def nodes(file: Path) -> list[ast.AST]:
    return list(ast.walk(ast.parse((ROOT / file).read_bytes())))


def imported_rooms(file: Path) -> set[str]:
    names = set()
    for node in nodes(file):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{file} has a relative import"
            names |= {f"{node.module}.{alias.name}" for alias in node.names}
    ours = (name.split(".")[1:3] for name in names if name.startswith("cohortcast."))
    return {".".join(parts) for parts in ours} - {"__version__"}


def test_the_top_level_is_the_required_one():
    required = "dbt_project sim cli.py warehouse data tests pyproject.toml README.md"
    assert all((ROOT / name).exists() for name in required.split())
    assert {file.name for file in ROOT.glob("*.py")} == {"__init__.py", "__main__.py", "cli.py"}


def test_a_room_never_imports_one_above_it():
    uses = {(room_of(file), used) for file in FILES for used in imported_rooms(file)}
    assert ("sim.engine", "sim.core") in uses
    assert not [(room, used) for room, used in uses if FLOORS[used] > FLOORS[room]]


def test_the_engine_takes_only_words_from_the_warehouse():
    engine = [file for file in FILES if (True, 0) <= FLOORS[room_of(file)] < FLOORS["sim.store"]]
    used = {room for file in engine for room in imported_rooms(file) if room.startswith("ware")}
    assert used <= {f"warehouse.{room}" for room in [*WAREHOUSE_FLOORS[0], "areas"]}


@pytest.mark.parametrize(
    ("pattern", "home"),
    [
        (r"(?<![\w-])--[a-z]{2,}", None),
        (r"(?s)\bselect\b.+\bfrom\b|\b(insert into|delete from)", "store"),
    ],
    ids=["flags", "SQL"],
)
def test_sim_has_no_flags_and_keeps_its_sql_in_one_room(pattern, home):
    rooms = {
        file.parts[1]
        for file in FILES
        if file.parts[0] == "sim"
        for node in nodes(file)
        if isinstance(node, ast.Constant) and re.search(pattern, str(node.value))
    }
    assert rooms == {home} - {None}


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, cohortcast; cohortcast.Warehouse('x.duckdb'); print(*sys.modules)"
    process = subprocess.run([sys.executable, "-P", "-c", code], capture_output=True, check=True)
    modules = set(process.stdout.decode().split())
    assert "cohortcast.sim.api.warehouse" in modules
    assert not modules & {"duckdb", "numpy", "polars", "dbt", "altair", "pydantic", "typer"}
