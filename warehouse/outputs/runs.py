"""The list of stored runs."""

from pathlib import Path

from cohortcast.warehouse.file import reading
from cohortcast.warehouse.outputs.listing import Listing

_RUNS = """
    select run, geo, model, jump_off, horizon, trajectories, seed, created_at,
        concat_ws(
            '; ',
            if(geo in (select geo from areas where is_synthetic), 'synthetic data', null),
            if(has_cells, null, 'summaries only'),
            nullif(assumptions, '')
        ) as notes
    from sim.runs
    order by created_at, run
"""


def list_runs(db: Path) -> Listing:
    with reading(db) as connection:
        return Listing.of(connection, _RUNS)
