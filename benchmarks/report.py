"""Time of a whole `report` process against the `simulate` that made its run, and the page's size.

python benchmarks/report.py WAREHOUSE

WAREHOUSE holds Germany, the Netherlands, Muns's pool and the economy. It is copied, not changed.
The first report after installing also bundles the chart library, so it is timed apart.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CASES = {
    "default": "DEU",
    "vanella-deschermeier-2020": "DEU --model vanella-deschermeier-2020",
    "muns-2015": "NLD --model muns-2015",
}


def seconds(*arguments: str | Path) -> float:
    os.sync()
    start = time.perf_counter()
    command = [sys.executable, "-m", "cohortcast", *arguments]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def measure(warehouse: Path, arguments: str) -> tuple[float, ...]:
    """Seconds for simulate, the first report and a later one, and the page's MB."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["COHORTCAST_CACHE"] = folder
        copy, page = shutil.copy(warehouse, folder), Path(folder) / "report.html"
        simulating = seconds("simulate", *arguments.split(), "--db", copy)
        first, later = (seconds("report", "--output", page, "--db", copy) for _ in range(2))
        return simulating, first, later, page.stat().st_size / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("warehouse", type=Path)
    parser.add_argument("--repeats", type=int, default=3, help="the best time of so many counts")
    options = parser.parse_args()
    print(f"{'10,000 trajectories':28}simulate s  report s  ratio  first ever  page MB")
    for case, arguments in CASES.items():
        trials = [measure(options.warehouse, arguments) for _ in range(options.repeats)]
        simulate, first, later, size = map(min, zip(*trials, strict=True))
        ratios = f"{later / simulate:7.2f}{first / simulate:12.2f}"
        print(f"{case:28}{simulate:10.1f}{later:10.1f}{ratios}{size:9.1f}")


if __name__ == "__main__":
    main()
