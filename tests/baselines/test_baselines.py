"""What must not move: every bundled model's seeded forecast, and the runs of a released version."""

import gzip
import json
import shutil
from pathlib import Path

import duckdb
import numpy as np
import polars as pl
import pytest

from baselines import seeded
from cohortcast.sim.service import repeat
from cohortcast.sim.spec.files import bundled_models
from cohortcast.warehouse.file import format
from speeds import long_except

RELEASED = Path(__file__).with_name("runs-of-format-1.duckdb.gz")
RELEASED_RUNS = [
    "default", "haerdle-2009", "muns-2015", "naive", "textbook", "vanella-2017",
    "vanella-deschermeier-2020", "assumed",
]  # fmt: skip
# Processors differ in the last digits of single precision, and optimisers carry that forward.
TOLERANCE = 2e-4


@pytest.mark.parametrize("model", long_except(bundled_models(), "default", "default-2026"))
def test_a_seeded_forecast_gives_the_figures_on_file(model, demo_warehouse, request, tmp_path):
    is_real = seeded.area_of(model) != "DEMO"
    source = request.getfixturevalue("real_warehouse") if is_real else demo_warehouse
    db = Path(shutil.copy(source, tmp_path))
    expected = json.loads((seeded.FIGURES / f"{model}.json").read_text())
    for name, values in seeded.figures(db, model).items():
        margin = TOLERANCE * max(map(abs, expected[name]))
        assert values == pytest.approx(expected[name], abs=margin), name


@pytest.mark.parametrize("run", long_except(RELEASED_RUNS, "default", "assumed"))
def test_a_run_of_the_first_release_repeats_its_trajectories(run, tmp_path):
    db = tmp_path / "released.duckdb"
    db.write_bytes(gzip.decompress(RELEASED.read_bytes()))
    with duckdb.connect(db) as connection:
        format.migrate(connection)

    repeat(db, run, "again")

    with duckdb.connect(db, read_only=True) as connection:
        for table, keys in {
            "indicators": "trajectory, year",
            "cells": "sex, trajectory, year",
        }.items():
            sql = f"select * exclude (run) from sim.{table} where run = ? order by {keys}"
            old, new = (
                pl.DataFrame(connection.sql(sql, params=[name]).to_arrow_table())
                for name in (run, "again")
            )
            assert len(old) == len(new) > 0
            for column in old.drop("sex", strict=False):
                if (stored := column.drop_nulls().to_numpy()).size:
                    again = new[column.name].drop_nulls().to_numpy()
                    margin = TOLERANCE * float(np.abs(stored).max()) + 1e-3 * (table == "cells")
                    assert again == pytest.approx(stored, abs=margin), column.name
