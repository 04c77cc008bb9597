"""dbt's own documentation of the models, as one static page."""

import shutil
import tempfile
from pathlib import Path

from cohortcast.warehouse.build import dbt
from cohortcast.warehouse.file import reading
from cohortcast.warehouse.file.connections import connect
from cohortcast.warehouse.file.draft import DRAFT_NAME
from cohortcast.warehouse.file.sql import identifier, literal
from cohortcast.warehouse.outputs.results import replacing


def write_lineage(db: Path, page: Path) -> None:
    """dbt takes the column types from an empty copy of the warehouse, which so stays unlocked."""
    with replacing(page, db) as unfinished, tempfile.TemporaryDirectory() as folder:
        empty = Path(folder, DRAFT_NAME)
        with reading(db), connect(empty) as connection:
            connection.execute(
                f"attach {literal(db.resolve())} as original (read_only);"
                f"copy from database original to {identifier(empty.stem)} (schema)"
            )
        dbt.run(["docs", "generate", "--static"], empty)
        shutil.copyfile(Path(folder, "target", "static_index.html"), unfinished)
