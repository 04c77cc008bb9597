"""Time and peak memory of whole `simulate` processes, against the floor.

python benchmarks/simulate.py WAREHOUSE [--large]

WAREHOUSE holds Germany, the Netherlands, Muns's pool and the economy. It is copied, not changed.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from floor import floor_seconds

CASES = {
    "default": "DEU",
    "default, summaries only": "DEU --summaries-only",
    "default, 250": "DEU --trajectories 250",
    "haerdle-2009": "DEU --model haerdle-2009",
    "vanella-deschermeier-2020": "DEU --model vanella-deschermeier-2020",
    "vanella-2017": "DEU --model vanella-2017",
    "muns-2015": "NLD --model muns-2015",
}
LARGE_CASES = {
    "default, 100,000": "DEU --trajectories 100000",
    "default, 5 areas": "DEU NLD SWE NOR DNK",
    "default, 5 areas, summaries only": "DEU NLD SWE NOR DNK --summaries-only",
}

# A child's peak memory starts from its parent's, so a small process starts the measured one.
LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def measure(warehouse: Path, arguments: str) -> tuple[float, float, float]:
    """Seconds, peak MB, and the MB that the file grew by."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.copy(warehouse, folder))
        os.sync()
        command = [sys.executable, "-m", "cohortcast", "simulate", *arguments.split(), "--db", copy]
        start = time.perf_counter()
        peak_kb = int(subprocess.check_output([sys.executable, "-S", "-c", LAUNCHER, *command]))
        seconds = time.perf_counter() - start
        return seconds, peak_kb / 1e3, (copy.stat().st_size - warehouse.stat().st_size) / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("warehouse", type=Path)
    parser.add_argument("--large", action="store_true", help="also 100,000 trajectories, 5 areas")
    options = parser.parse_args()
    # The best of three rounds. Each has all cases, so that a busy spell cannot hit only one.
    floor, results = float("inf"), {}
    for _ in range(3):
        floor = min(floor, floor_seconds(repeats=1))
        for case, arguments in CASES.items():
            result = measure(options.warehouse, arguments)
            results[case] = min(result, results.get(case, result))
    if options.large:
        results |= {case: measure(options.warehouse, text) for case, text in LARGE_CASES.items()}
    print(f"floor: {floor:.2f} s")
    print(f"{'':34}seconds  x floor  x haerdle  peak MB  stored MB")
    for case, (seconds, peak, stored) in results.items():
        ratios = f"{seconds / floor:9.2f}{seconds / results['haerdle-2009'][0]:11.2f}"
        print(f"{case:34}{seconds:7.1f}{ratios}{peak:9,.0f}{stored:11,.0f}")


if __name__ == "__main__":
    main()
