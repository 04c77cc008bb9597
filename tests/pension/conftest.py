"""One warehouse with the made-up runs and a policy for every rule."""

import shutil
from pathlib import Path

import duckdb
import numpy as np
import polars as pl
import pytest

from cohortcast.warehouse.file import writing
from cohortcast.warehouse.refresh import refresh
from pension.made_up import RUNS, write_observations
from pension.policies import POLICIES, insert_policy


@pytest.fixture(scope="session")
def pension_warehouse(built_once, new_warehouse) -> Path:
    """Runs and policies are stored before the refresh, which they must survive."""

    def build(path: Path) -> None:
        draft = new_warehouse(path.with_name("before_renaming.duckdb"))
        with writing(draft) as connection:
            for run in RUNS.values():
                run.store(connection)
            for name, settings in POLICIES.items():
                insert_policy(connection, policy=name, **settings)
        refresh(draft, [write_observations(path.with_name("germany.csv"))])
        draft.rename(path)

    return built_once("pension_warehouse", build)


@pytest.fixture(scope="session")
def reader(pension_warehouse):
    with duckdb.connect(pension_warehouse, read_only=True) as connection:
        yield connection


@pytest.fixture
def writer(pension_warehouse, tmp_path):
    with duckdb.connect(shutil.copy(pension_warehouse, tmp_path / "copy.duckdb")) as connection:
        yield connection


@pytest.fixture(scope="session")
def results(reader):
    """`results(view, run, policy)` gives each of the view's columns as trajectory x year."""
    views: dict[str, pl.DataFrame] = {}

    def get(view: str, run: str, policy: str) -> dict[str, np.ndarray]:
        if view not in views:
            views[view] = reader.sql(f"from {view} order by trajectory, year").pl()
        rows = views[view].filter(run=run, policy=policy)
        assert rows.height
        shape = (RUNS[run].trajectories, -1)
        return {name: rows[name].to_numpy().reshape(shape) for name in rows.columns}

    return get
