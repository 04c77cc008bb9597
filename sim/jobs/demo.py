"""The demo: from made-up statistics to a report."""

import tempfile
from pathlib import Path

from cohortcast.sim.demo import write_demo_files
from cohortcast.sim.demo.regions import write_demo_regions
from cohortcast.sim.jobs.simulate import Request, simulate
from cohortcast.sim.store.runs import run_areas
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading
from cohortcast.warehouse.progress import Progress
from cohortcast.warehouse.refresh import refresh
from cohortcast.warehouse.report import write_report

RUN, AREA = "demo", "DEMO"


def demo(db: Path, progress: Progress) -> tuple[str, Path]:
    """Returns the name of the run and the report's path."""
    if db.exists():
        _spare_a_real_run(db)
    with tempfile.TemporaryDirectory() as folder:
        files = [*write_demo_files(Path(folder)), *write_demo_regions(Path(folder))]
        refresh(db, files, progress=progress)
    simulate(db, Request([AREA], run=RUN, replace=True), progress)
    page = db.with_name("demo-report.html")
    with progress("Writing the report", None):
        write_report(db, [RUN], page)
    return RUN, page.resolve()


def _spare_a_real_run(db: Path) -> None:
    with reading(db, allow_older=True) as connection:
        area = run_areas(connection).get(RUN, AREA)
    if area != AREA:
        raise UserError(
            f"{db} has a run '{RUN}' of {area}, which the demo would replace. "
            "Give the demo a warehouse of its own."
        )
