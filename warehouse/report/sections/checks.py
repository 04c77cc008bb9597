"""The warning that stands before everything else."""

from collections.abc import Iterator

from cohortcast.warehouse.outputs.cautions import failed_checks
from cohortcast.warehouse.report.blocks import Block, Statements
from cohortcast.warehouse.report.run import Run
from cohortcast.warehouse.report.wording import for_readers


def failed(run: Run) -> Iterator[Block]:
    if items := list(map(for_readers, failed_checks(run.connection, run.name))):
        yield Statements(title="This run failed a check", items=items, is_wide=True)
