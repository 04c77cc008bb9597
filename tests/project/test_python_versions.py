"""Every Python that the project promises gets a dbt that can be imported on it."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(("python", "dbt"), [("3.11", "1.11"), ("3.13", "1.11"), ("3.14", "1.12")])
def test_dbt_fits_the_python(python, dbt):
    """dbt-core 1.11 cannot be imported on Python 3.14."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = [*project["dependencies"], *(ROOT / "constraints.txt").read_text().splitlines()]
    stated = [Requirement(line) for line in lines if line.startswith("dbt-core")]
    binding = [r for r in stated if not r.marker or r.marker.evaluate({"python_version": python})]
    candidates = [f"1.{minor}.{patch}" for minor in (11, 12) for patch in range(100)]

    allowed = [version for version in candidates if all(version in r.specifier for r in binding)]

    assert {version.rpartition(".")[0] for version in allowed} == {dbt}
