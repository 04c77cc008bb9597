"""Copying a run into another warehouse."""

import logging
from pathlib import Path

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading, writing
from cohortcast.warehouse.file.runs import require_runs, require_unused, run_tables
from cohortcast.warehouse.file.sql import identifier, literal
from cohortcast.warehouse.notation import command, option

ROWS_PER_BATCH = 122_880  # a row group

log = logging.getLogger(__name__)


def copy_run(source: Path, run: str, target: Path, name: str) -> None:
    if not target.exists():
        raise UserError(
            f"There is no warehouse at {target} to copy into. Give {option('to')} one that exists, "
            f"or first make it by loading the run's statistics into it with {command('refresh')}."
        )
    if source.exists() and target.samefile(source):
        raise UserError(
            f"{target} is this warehouse. `repeat` gives a run a twin in the same file."
        )
    with reading(source) as origin:
        require_runs(origin, [run])
        with writing(target) as connection:
            require_unused(connection, name)
            connection.execute("set threads = 1")  # several would each hold a row group
            for table in (identifier("sim", table) for table in run_tables(origin)):
                sql = f"select * exclude (run) from {table} where run = {literal(run)}"
                # DuckDB finds this variable by name.
                for new_rows in origin.sql(sql).to_arrow_reader(ROWS_PER_BATCH):  # noqa: B007
                    connection.execute(
                        f"insert into {table} by name select ? as run, * from new_rows", [name]
                    )
            sql = "from areas semi join (from sim.runs where run = ?) using (geo)"
            if not connection.execute(sql, [name]).fetchall():
                log.warning(
                    "%s has no observations of the run's area, so its charts there have no past. "
                    "Load them to have one.",
                    target,
                )
