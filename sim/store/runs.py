"""Writing a run, and reading back what is needed to repeat it."""

import io
import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime

import polars as pl
from duckdb import DuckDBPyConnection

from cohortcast import __version__
from cohortcast.sim.core.observations import LATER, Observations, Query
from cohortcast.sim.frames.run import Run
from cohortcast.sim.spec.schema import Spec
from cohortcast.warehouse.file.inserts import insert_frame
from cohortcast.warehouse.file.runs import require_runs
from cohortcast.warehouse.notation import Assumed, assumed_text, parse_assumed

# Planning an insert of cells takes a quarter as long as writing a block's.
BYTES_PER_INSERT, ROWS_PER_INSERT = 40_000_000, 100_000
# Several writing threads each leave a part-filled row group per insert, and merging those doubles
# the work and the file. One thread that flushes each full group leaves the cores to the blocks.
# Written blocks stay cached up to the memory limit, to no use. A pool of blocks spares a third of
# the page faults.
WRITER_SETTINGS = """
    set threads = 1;
    set write_buffer_row_group_count = 1;
    set memory_limit = '200MB';
    set block_allocator_memory = '200MB';
"""
# Simulated floats compress by a sixth, and trying takes longer than writing them. That is worth it
# only without cells, where the user asked for a small run.
NOT_TRIED = {True: "alp,alprd,rle,fsst", False: "fsst"}


def run_areas(connection: DuckDBPyConnection) -> dict[str, str]:
    """The area of each stored run."""
    return dict(connection.execute("select run, geo from sim.runs").fetchall())


def write_run(
    connection: DuckDBPyConnection, run: Run, frames: Iterable[tuple[str, pl.DataFrame]]
) -> None:
    connection.execute(WRITER_SETTINGS)
    connection.execute(f"set disabled_compression_methods = '{NOT_TRIED[run.with_cells]}'")
    waiting: dict[str, list[pl.DataFrame]] = defaultdict(list)
    for table, frame in frames:
        waiting[table].append(frame)
        if _is_worth_inserting(waiting[table]):
            _insert(connection, run.name, table, waiting.pop(table))
    for table, frame in _description(run).items():
        waiting[table].append(frame)
    for table, parts in waiting.items():
        _insert(connection, run.name, table, parts)


def _is_worth_inserting(parts: list[pl.DataFrame]) -> bool:
    size = sum(part.estimated_size() for part in parts)
    return size >= BYTES_PER_INSERT or sum(map(len, parts)) >= ROWS_PER_INSERT


def _insert(
    connection: DuckDBPyConnection, run: str, table: str, parts: list[pl.DataFrame]
) -> None:
    insert_frame(connection, f"sim.{table}", pl.concat(parts, how="diagonal_relaxed"), run=run)


def _description(run: Run) -> dict[str, pl.DataFrame]:
    simulation, past = run.simulation, run.past
    row = {
        "geo": past.geo,
        "model": run.model_name,
        "jump_off": past.jump_off,
        "horizon": simulation.horizon,
        "trajectories": run.trajectories,
        "seed": simulation.seed,
        "spec": simulation.model.spec.model_dump_json(),
        "assumptions": assumed_text(run.assumed),
        "version": __version__,
        "input_fingerprint": past.fingerprint(),
        "has_cells": run.with_cells,
        "has_economy": simulation.model.economy is not None,
        "rate_sample": run.rate_sample,
        "created_at": datetime.now(UTC).replace(tzinfo=None),
        "label": run.label,
        "is_central": simulation.is_central,
        "assumption_table": run.assumption_table,
    }
    schema = {"component": pl.String, "note": pl.String, "is_routine": pl.Boolean}
    notes = pl.DataFrame(past.notes, schema, orient="row")
    inputs = {"name": list(past.frames), "parquet": list(map(_parquet, past.frames.values()))}
    return {
        "runs": pl.DataFrame([row]),
        "notes": notes.with_row_index("position", offset=1),
        "inputs": pl.DataFrame(inputs),
        "sources": pl.DataFrame({"source": past.sources()}, {"source": pl.String}),
    }


def _parquet(frame: pl.DataFrame) -> bytes:
    frame.write_parquet(buffer := io.BytesIO())
    return buffer.getvalue()


@dataclass(frozen=True)
class StoredRun:
    model_name: str
    spec: Spec
    past: Observations
    horizon: int
    trajectories: int
    seed: int
    assumed: Assumed
    label: str
    is_central: bool
    assumption_table: str
    is_checked: bool  # else the observations that the checks need were not stored


def read_run(connection: DuckDBPyConnection, name: str) -> StoredRun:
    require_runs(connection, [name])
    rows = connection.sql("select * from sim.runs where run = ?", params=[name])
    row = pl.DataFrame(rows.to_arrow_table()).row(0, named=True)
    sql = "select name, parquet from sim.inputs where run = ?"
    inputs = dict(connection.execute(sql, [name]).fetchall())

    def fetch(query: Query) -> pl.DataFrame:
        return pl.read_parquet(inputs[query.key])

    # The first release had no such key, and read nothing from the jump-off on.
    spec = {"later_observations": False} | json.loads(row["spec"])
    return StoredRun(
        row["model"],
        Spec.model_validate(spec),
        Observations(
            row["geo"],
            row["jump_off"],
            fetch,
            any(key.endswith(LATER) for key in inputs),
            is_repeated=True,
        ),
        row["horizon"],
        row["trajectories"],
        row["seed"],
        parse_assumed(row["assumptions"].split(), is_typed=False),
        row["label"],
        row["is_central"],
        row["assumption_table"],
        any(key.startswith("yearly_totals/") for key in inputs),
    )
