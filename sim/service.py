"""`simulate` and `repeat` as functions, with settings and assumptions as the command takes them.

Programs written for the first release call these. `cohortcast.Warehouse` does all that they do.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from cohortcast.sim.jobs import simulate as jobs
from cohortcast.sim.jobs.simulate import repeat
from cohortcast.warehouse.notation import parse_assumed, parse_settings
from cohortcast.warehouse.progress import Progress, no_progress

__all__ = ["Request", "repeat", "simulate"]


@dataclass(frozen=True)
class Request:
    areas: Sequence[str]
    model: str = "default"  # a bundled name or a spec file
    jump_off: int | None = None
    horizon: int = 50
    trajectories: int = 10_000
    seed: int = 1
    run: str | None = None  # with several areas, each run is called <run>-<geo>
    replace: bool = False
    settings: Sequence[str] = ()
    assumptions: Sequence[str] = ()
    summaries_only: bool = False
    scheduler: str | None = None


def simulate(db: Path | str, request: Request, progress: Progress = no_progress) -> list[str]:
    """Fit, simulate and store one run per area, all or none. Returns the runs' names."""
    options = vars(request) | {"settings": parse_settings(request.settings)}
    assume = parse_assumed(options.pop("assumptions"))
    return jobs.simulate(db, jobs.Request(**options, assume=assume), progress)
