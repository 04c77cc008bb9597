"""Time and peak memory of `refresh`, as ratios within one run.

    python benchmarks/refresh.py folder DATA    # all real data against one small file
    python benchmarks/refresh.py un             # generated UN files of up to 300 MB
    python benchmarks/refresh.py row DATA...    # one more row against the whole build

Each figure is that of a new process. Memory is the peak of the sum over the process and its
children, dbt among them. `row --beside SRC` also measures the package in the folder SRC, such as
a checkout of an earlier release.
"""

import argparse
import itertools
import math
import os
import string
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

REFRESH = "from cohortcast.cli import main; main()"
READ_ONLY = """
import sys, pathlib
from cohortcast.warehouse.file import writing
from cohortcast.warehouse.reading.loading import load_paths
with writing(pathlib.Path(sys.argv[3]), create=True) as connection:
    load_paths(connection, sys.argv[4:])
"""
SMALL_FILE = "geo,year,measure,value\nNLD,2020,inflation,0.013\n"
ONE_ROW = "geo,year,measure,value\nNLD,2024,births,166000\n"
UN_HEADER = (
    "SortOrder,LocID,Notes,ISO3_code,ISO2_code,SDMX_code,LocTypeID,LocTypeName,ParentID,Location,"
    "VarID,Variant,Time,MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan,PopMale,PopFemale,PopTotal\n"
)
MEGABYTE = 10**6


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:6.1f} s ({self.cpu_seconds:5.1f} s CPU) {self.megabytes:6,.0f} MB"


def measure(program: str, *paths: Path, db: Path | None = None, source: Path | None = None) -> Cost:
    """Of loading `paths` into `db`, or into a new warehouse."""
    environment = {**os.environ, **({"PYTHONPATH": str(source)} if source else {})}
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as output:
        arguments = ["refresh", "--db", db or f"{folder}/b.duckdb", *paths]
        start, cpu_start, peak = time.perf_counter(), children_cpu_seconds(), 0
        process = psutil.Popen(
            [sys.executable, "-P", "-c", program, *arguments],
            stdout=output, stderr=subprocess.STDOUT, env=environment,
        )  # fmt: skip
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.05)
        if process.returncode:
            output.seek(0)
            sys.exit(output.read())
        seconds = time.perf_counter() - start
        return Cost(seconds, children_cpu_seconds() - cpu_start, peak / MEGABYTE)


def children_cpu_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def write_un_file(path: Path, megabytes: float) -> None:
    """Estimates for as many made-up countries as it takes, so that every row is loaded."""
    codes = map("".join, itertools.product("QXZ", string.ascii_uppercase, string.ascii_uppercase))
    with path.open("w") as file:
        size = file.write(UN_HEADER)
        for number, code in enumerate(codes, start=1):
            if size >= megabytes * MEGABYTE:
                return
            place = f"{number},{number},,{code},{code[1:]},{number},4,Country/Area,910,Land {code}"
            for year, age in itertools.product(range(1950, 2024), range(101)):
                male = (300 + number) * 1.01 ** (year - 1950 - age) * math.exp(-((age / 78) ** 7))
                group = "100+,100,-1" if age == 100 else f"{age},{age},1"
                persons = f"{male:.3f},{1.02 * male:.3f},{2.02 * male:.3f}"
                size += file.write(f"{place},2,Medium,{year},{year},{group},{persons}\n")


def compare_folder(data: Path, scratch: Path) -> None:
    small_file = scratch / "small.csv"
    small_file.write_text(SMALL_FILE)
    measure(REFRESH, small_file)  # fills dbt's parse cache, which both runs then find
    small, whole = measure(REFRESH, small_file), measure(REFRESH, data)
    print(f"one small file {small}\nwhole folder   {whole}")
    print(f"ratio {whole.seconds / small.seconds:.2f} (target: at most 3, under 2,000 MB)")


def compare_one_row(data: list[Path], beside: Path | None, scratch: Path) -> None:
    (row := scratch / "row.csv").write_text(ONE_ROW)
    costs = []
    for name, source in {"this": None, **({"other": beside} if beside else {})}.items():
        db = scratch / f"{name}.duckdb"
        whole = measure(REFRESH, *data, db=db, source=source)
        costs.append(measure(REFRESH, row, db=db, source=source))
        print(f"{name:5} whole build {whole}\n{name:5} one row     {costs[-1]}", flush=True)
    if beside:
        this, other = costs
        print(
            f"one row is {other.seconds / this.seconds:.2f} times as fast, and "
            f"{other.cpu_seconds / this.cpu_seconds:.2f} by CPU time (target: at least 2)"
        )


def compare_un_sizes(largest: float, scratch: Path) -> None:
    path = scratch / "WPP2024_Population1JanuaryBySingleAgeSex_Medium_1950-2023.csv"
    print(f"{'file':>7}  {'reading alone':>32}  {'whole refresh':>32}")
    costs = []
    for size in (largest / 4, largest / 2, largest):
        write_un_file(path, size)
        costs.append((measure(READ_ONLY, path), measure(REFRESH, path)))
        print(f"{size:4.0f} MB  {costs[-1][0]}  {costs[-1][1]}", flush=True)
    reading, whole = (big.seconds / small.seconds for small, big in zip(*costs[::2], strict=True))
    print(f"4 times the size takes {reading:.2f} times as long to read, {whole:.2f} to refresh")
    print("(target: at most 4, under 2,000 MB)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    benchmarks = parser.add_subparsers(dest="benchmark", required=True)
    benchmarks.add_parser("folder").add_argument("data", type=Path)
    benchmarks.add_parser("un").add_argument("--megabytes", type=float, default=300)
    row = benchmarks.add_parser("row")
    row.add_argument("data", type=Path, nargs="+")
    row.add_argument("--beside", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.benchmark == "folder":
            compare_folder(options.data, Path(scratch))
        elif options.benchmark == "row":
            compare_one_row(options.data, options.beside, Path(scratch))
        else:
            compare_un_sizes(options.megabytes, Path(scratch))


if __name__ == "__main__":
    main()
