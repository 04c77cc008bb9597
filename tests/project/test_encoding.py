"""Output is UTF-8, whatever encoding the system would give a pipe."""

import os
import subprocess
import sys

import pytest


def under_a_code_page(*args):
    return subprocess.run(
        [sys.executable, "-m", "cohortcast", *args],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
    )


@pytest.mark.parametrize("format", ["csv", "table"])
def test_results_are_utf8(demo_warehouse, format):
    query = "select 'Łódź' as town"
    process = under_a_code_page("query", query, "--format", format, "--db", demo_warehouse)

    assert (process.returncode, process.stderr) == (0, b"")
    assert process.stdout.splitlines()[-1] == "Łódź".encode()


def test_errors_are_utf8(tmp_path):
    assert "Łódź".encode() in under_a_code_page("runs", "--db", tmp_path / "Łódź.duckdb").stderr
