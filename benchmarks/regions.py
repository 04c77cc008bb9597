"""Time, peak memory and size of runs with regions, against the floor.

python benchmarks/regions.py WAREHOUSE [--all]

WAREHOUSE holds Germany, its states and its 401 districts. It is copied, not changed.
"""

import argparse
from pathlib import Path

from floor import floor_seconds
from simulate import measure

# The division, its regions and the trajectories
CASES = [("district", 401, 1000), ("district", 401, 250), ("state", 16, 6250)]
YEARS = 30


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("warehouse", type=Path)
    parser.add_argument("--all", action="store_true", help="also two cases of a quarter the size")
    options = parser.parse_args()
    floor = floor_seconds()
    print(f"floor: {floor:.2f} s")
    print(
        "regions  trajectories  seconds  x floor  ms per region and trajectory  peak MB  stored MB"
    )
    for division, regions, trajectories in CASES if options.all else CASES[:1]:
        arguments = f"DEU --by {division} --trajectories {trajectories} --horizon {YEARS}"
        seconds, peak, stored = measure(options.warehouse, arguments)
        each = 1000 * seconds / regions / trajectories
        print(
            f"{regions:7}{trajectories:14,}{seconds:9.1f}{seconds / floor:9.1f}{each:30.3f}"
            f"{peak:9,.0f}{stored:11,.0f}"
        )


if __name__ == "__main__":
    main()
