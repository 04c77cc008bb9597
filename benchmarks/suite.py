"""The time of `make test` here against that in another checkout, such as of the last release.

    python benchmarks/suite.py CHECKOUT [--data DATA]

Both are set up first, which is not timed. They then run one after the other, as in a fresh clone:
without a parse of the dbt project or a warehouse from an earlier run. Use an idle machine.
"""

import argparse
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).parents[1]
NOT_PASSED_ON = ("COHORTCAST_TEST_BUILT", "PYTHONPATH")


@dataclass(frozen=True)
class Timing:
    seconds: float
    cpu_seconds: float
    outcome: str

    def __str__(self) -> str:
        return f"{self.seconds:5.0f} s ({self.cpu_seconds:5.0f} s CPU)  {self.outcome}"


def make(target: str, checkout: Path, environment: dict[str, str]) -> Timing:
    start, before = time.perf_counter(), os.times()
    process = subprocess.run(
        ["make", "--silent", target], cwd=checkout, env=environment, capture_output=True, text=True
    )
    seconds, after = time.perf_counter() - start, os.times()
    if process.returncode:
        sys.exit(f"{process.stdout}{process.stderr}`make {target}` failed in {checkout}.")
    cpu_seconds = after.children_user + after.children_system
    cpu_seconds -= before.children_user + before.children_system
    return Timing(seconds, cpu_seconds, process.stdout.strip().rpartition("\n")[2].strip("= "))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("checkout", type=Path)
    parser.add_argument("--data", type=Path, help="the publishers' real files, for both suites")
    options = parser.parse_args()
    environment = {name: value for name, value in os.environ.items() if name not in NOT_PASSED_ON}
    if options.data:
        environment["COHORTCAST_TEST_DATA"] = str(options.data.resolve())

    timings = []
    for name, checkout in {"this": HERE, "other": options.checkout}.items():
        make("setup", checkout, environment)
        shutil.rmtree(checkout / ".pytest_cache" / "cohortcast", ignore_errors=True)
        timings.append(make("test", checkout, environment))
        print(f"{name:5} {timings[-1]}", flush=True)
    this, other = timings
    print(
        f"ratio {this.seconds / other.seconds:.2f}, and "
        f"{this.cpu_seconds / other.cpu_seconds:.2f} by CPU time (target: at most 1)"
    )


if __name__ == "__main__":
    main()
