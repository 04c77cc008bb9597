"""Whether the general reader's time and memory grow linearly with a table's size.

    python benchmarks/reading.py

The smallest size has as many values as the largest real sample: 120,000, in a workbook of the ONS.
"""

import itertools
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

from cohortcast.warehouse.refresh import refresh

SMALLEST = 120_000
YEARS, SEXES = range(2011, 2021), ("Males", "Females")
AGES = [*map(str, range(99)), "99+"]
Rows = Iterator[list[object]]


def areas(values: int) -> list[str]:
    return [f"Place {number}" for number in range(values // (len(YEARS) * len(SEXES) * len(AGES)))]


def crossed(values: int) -> Rows:
    yield ["Population on 1 January"]
    yield ["Region", "Sex", *AGES]
    for year in YEARS:
        yield [year]
        for area, sex in itertools.product(areas(values), SEXES):
            yield [area, sex, *range(year, year + len(AGES))]


def long(values: int) -> Rows:
    yield ["Region", "Year", "Sex", "Age group", "Deaths"]
    for count, cell in enumerate(itertools.product(areas(values), YEARS, SEXES, AGES)):
        yield [*cell, count % 997]


def write(path: Path, rows: Rows) -> None:
    if path.suffix == ".csv":
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        return
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def read(path: Path) -> None:
    """Prints the CPU seconds and the megabytes that reading adds to those of the imports."""
    start, before = time.process_time(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    refresh("unused.duckdb", path, dry_run=True)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(time.process_time() - start, (peak - before) / 1000)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for name, rows in (("crossed.csv", crossed), ("crossed.xlsx", crossed), ("long.csv", long)):
            costs = []
            for values in (SMALLEST, 10 * SMALLEST):
                write(path := Path(scratch, name), rows(values))
                output = subprocess.check_output([sys.executable, __file__, path])
                costs.append(list(map(float, output.split())))
                print(f"{name:13}{values:>10,} values {costs[-1][0]:5.1f} s {costs[-1][1]:5.0f} MB")
            seconds, memory = (large / small for small, large in zip(*costs, strict=True))
            print(f"  ten times the size: {seconds:.1f} times the time, {memory:.1f} the memory")
    print("(target: at most 10 for both)")


if __name__ == "__main__":
    read(Path(sys.argv[1])) if sys.argv[1:] else main()
