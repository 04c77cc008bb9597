"""One warehouse with every kind of run, and the pages made of it."""

import shutil
from pathlib import Path

import pytest

from cohortcast.sim.service import Request, simulate
from cohortcast.warehouse.file import reading, writing
from cohortcast.warehouse.report import write_report
from report.pages import AREA, MANY_TFRS, POLICY, PROJECTION, PROJECTION_AS_FORMULA, RUN


@pytest.fixture(scope="session")
def jump_off(demo_warehouse) -> int:
    with reading(demo_warehouse) as connection:
        return connection.sql("select max(year) from population where geo = 'DEMO'").fetchall()[0][
            0
        ]


@pytest.fixture(scope="session")
def warehouse(built_once, demo_warehouse, jump_off, cli) -> Path:
    requests = [
        Request(["DEMO"], "naive", horizon=1, trajectories=1, summaries_only=True, run="least"),
        Request(
            ["DEMO"],
            "haerdle-2009",
            jump_off - 10,
            150,
            20,
            run="long",
            assumptions=["tfr=2"],
            settings=["mortality.unisex=true"],
        ),
        Request(["DEMO"], horizon=12, trajectories=200, run=RUN, settings=["economy.enabled=true"]),
    ]

    def build(path: Path) -> None:
        shutil.copy(demo_warehouse, path)
        for request in requests:
            simulate(path, request)
        options = ["--jump-off", jump_off - 6, "--horizon", 5, "--trajectories", 20, "--db", path]
        assert cli("backtest", "DEMO", *options).exit_code == 0
        with writing(path) as connection:
            connection.execute("update sim.runs set geo = 'UNKNOWN' where run = 'least'")
            connection.execute("update areas set name = ? where geo = 'DEMO'", [AREA])
            connection.execute(
                "insert into pension_policies (policy, rule, retirement_age) "
                "values (?, 'constant_benefit', 70)",
                [POLICY],
            )
            connection.execute(
                """
                insert into official_projections (geo, projection, indicator, year, value)
                select 'DEMO', $name, 'tfr', $year + range, 1.25 from range(40)
                union all select 'DEMO', $formula, 'e0_male', $year, 80
                """,
                {"name": PROJECTION, "formula": PROJECTION_AS_FORMULA, "year": jump_off},
            )

    return built_once("report_runs", build)


@pytest.fixture(scope="session")
def latest(built_once, warehouse) -> Path:
    """The run that has everything, and hostile names throughout."""
    return built_once("latest.html", lambda path: write_report(warehouse, [], path))


@pytest.fixture(scope="session")
def extremes(built_once, warehouse) -> Path:
    """The shortest and the longest run, of different areas and jump-offs. One area has no data."""
    return built_once(
        "extremes.html", lambda path: write_report(warehouse, ["least", "long"], path)
    )


@pytest.fixture(scope="session")
def many_runs(built_once, demo_warehouse) -> Path:
    """Too many to stand side by side. Each has its own TFR, and the last is one random path."""

    def build(path: Path) -> None:
        shutil.copy(demo_warehouse, path)
        for at, tfr in enumerate(MANY_TFRS, start=1):
            request = Request(
                ["DEMO"], "textbook", horizon=3, trajectories=20 if at < len(MANY_TFRS) else 1,
                run=f"{RUN}-{at}", assumptions=[f"tfr={tfr}"], summaries_only=True,
            )  # fmt: skip
            simulate(path, request)

    return built_once("many_runs", build)


@pytest.fixture(scope="session")
def overview(built_once, many_runs) -> Path:
    return built_once("overview.html", lambda path: write_report(many_runs, [f"{RUN}-*"], path))
