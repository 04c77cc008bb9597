"""Time, peak memory and storage of a forecast for every country, against the floor.

    cohortcast refresh DATA/world/countries --db world.duckdb
    python benchmarks/world.py world.duckdb

The warehouse is copied, not changed.
"""

import sys
from pathlib import Path

from floor import floor_seconds
from simulate import measure

import cohortcast

ARGUMENTS = "--all --trajectories 1000 --to 2100 --summaries-only"

if __name__ == "__main__":
    warehouse = Path(sys.argv[1])
    areas = (
        cohortcast.Warehouse(warehouse).query("select count(distinct geo) from population").item()
    )
    before = floor_seconds()
    seconds, peak, stored = measure(warehouse, ARGUMENTS)
    floor = min(before, floor_seconds())
    print(
        f"{areas} areas in {seconds:.0f} s, which is {seconds / floor:.1f} floors of {floor:.2f} s"
    )
    print(f"peak {peak:,.0f} MB; stored {stored / areas:.1f} MB an area")
