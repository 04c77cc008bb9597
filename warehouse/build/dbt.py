"""Running dbt, in a child process because it keeps the file locked until it exits."""

import hashlib
import json
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import disk
from cohortcast.warehouse.file.cache import cache_folder
from cohortcast.warehouse.progress import Progress, no_progress

PROJECT = Path(__file__).parents[2] / "dbt_project"
_PROJECT_FOLDERS = ("macros", "models", "seeds", "tests")
_SHOWN_PROBLEMS = 5


@dataclass(frozen=True)
class Build:
    relations: list[list[str]]  # Role (input or output), schema, name.
    warnings: list[str]
    steps: Sequence[dict[str, str]] = ()  # What an update runs again.


def build(database: Path, progress: Progress = no_progress) -> Build:
    """Build all seeds and models in a draft, and run their data tests."""
    outcome = run(["build", "--exclude-resource-type", "unit_test"], database, progress)
    errors = [problem["text"] for problem in outcome["problems"] if not problem["is_warning"]]
    warnings = [problem["text"] for problem in outcome["problems"] if problem["is_warning"]]
    if errors:
        raise refusal(errors)
    return Build(outcome["relations"], warnings, outcome["steps"])


def refusal(errors: Sequence[str]) -> UserError:
    more = len(errors) - _SHOWN_PROBLEMS
    lines = [*errors[:_SHOWN_PROBLEMS], *([f"{more} more failed."] if more > 0 else [])]
    return UserError(
        "The tables could not be built from these data, so the warehouse was left as it was.\n"
        + "".join(f"- {line}\n" for line in lines)
        + "Correct the files behind these rows, or leave them out, and refresh again."
    )


def run(command: Sequence[str], database: Path, progress: Progress = no_progress) -> dict[str, Any]:
    """Run a dbt command on a file named like a draft. dbt's own files go in the same folder."""
    request = {
        "command": list(command),
        "project": str(PROJECT),
        "folder": str(database.parent),
        "cache": str(cache_folder().absolute()),
        "fingerprint": project_fingerprint(),
    }
    outcome = _run_child(request, database, progress)
    if disk.is_full(outcome):
        raise disk.full_disk_error(Path("the warehouse"))
    if "error" in outcome:
        raise UserError(f"The warehouse was left as it was. {outcome['error']}")
    return outcome


def project_fingerprint() -> str:
    """Changes whenever a file of the dbt project does."""
    files = [file for name in _PROJECT_FOLDERS for file in (PROJECT / name).rglob("*.*")]
    digest = hashlib.sha256()
    for file in sorted([PROJECT / "dbt_project.yml", PROJECT / "profiles.yml", *files]):
        if file.is_file():
            digest.update(file.relative_to(PROJECT).as_posix().encode() + b"\0" + file.read_bytes())
    return digest.hexdigest()


def _run_child(request: dict[str, Any], database: Path, progress: Progress) -> dict[str, Any]:
    if sys.platform != "win32":
        # Importing Polars makes a blocking read, like our wait for dbt, go on after Ctrl-C.
        signal.siginterrupt(signal.SIGINT, True)
    # An analyst's settings for their own dbt projects must not reach ours.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("DBT_")}
    with (
        tempfile.TemporaryFile("w+", errors="replace") as stderr,
        subprocess.Popen(
            [
                sys.executable,
                "-P",
                "-m",
                "cohortcast.warehouse.build.dbt_child",
                json.dumps(request),
            ],
            env={**environment, "COHORTCAST_DBT_FILE": database.name, "DO_NOT_TRACK": "1"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=stderr,
            start_new_session=True,  # Ctrl-C is for us to handle.
        ) as child,
    ):
        try:
            outcome = _follow(map(json.loads, child.stdout or ()), progress)
            status = child.wait()  # dbt closes the file as it exits.
        finally:
            child.kill()
        stderr.seek(0)
        return outcome or {
            "error": f"dbt stopped unexpectedly with status {status}. {stderr.read()[-2000:]}"
        }


def _follow(messages: Iterator[dict[str, Any]], progress: Progress) -> dict[str, Any]:
    """Show the child's steps until its last message, which is empty if it died."""
    with progress("Starting dbt", None):
        message = next(messages, {})
    if "progress" in message:
        with progress("Building the tables and views", message["progress"][-1]) as advance:
            while "progress" in message:
                advance(1)
                message = next(messages, {})
    return message
