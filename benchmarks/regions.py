"""Time, peak memory and size of runs with regions, against the floor.

python benchmarks/regions.py WAREHOUSE

WAREHOUSE holds Germany, its states and its 401 districts. It is copied, not changed.
"""

import argparse
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from floor import floor_seconds
from simulate import measure

Result = TypeVar("Result")

# The division, its regions and the trajectories. The last two have as many of both together.
CASES = [("district", 401, 1000), ("district", 401, 100), ("state", 16, 2500)]
YEARS, FLOORS = 30, 3


def with_cpu_seconds(task: Callable[[], Result]) -> tuple[Result, float]:
    """They say more than the clock's on a busy machine."""
    before = sum(os.times()[:4])
    return task(), sum(os.times()[:4]) - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("warehouse", type=Path)
    warehouse = parser.parse_args().warehouse
    floor, cpu_floor = with_cpu_seconds(partial(floor_seconds, FLOORS))
    print(f"floor: {floor:.2f} s, {cpu_floor / FLOORS:.2f} CPU s")
    print("regions  trajectories  seconds  x floor  CPU s  x floor  peak MB  stored MB")
    for division, regions, trajectories in CASES:
        arguments = f"DEU --by {division} --trajectories {trajectories} --horizon {YEARS}"
        (seconds, peak, stored), cpu = with_cpu_seconds(partial(measure, warehouse, arguments))
        print(
            f"{regions:7}{trajectories:14,}{seconds:9.1f}{seconds / floor:9.1f}"
            f"{cpu:7.1f}{cpu * FLOORS / cpu_floor:9.1f}{peak:9,.0f}{stored:11,.0f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
