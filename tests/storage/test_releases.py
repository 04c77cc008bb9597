"""A program that was written for a released version keeps working."""

from inspect import signature
from pathlib import Path

import pytest

from storage.releases.surface import surface

RELEASES = sorted(Path(__file__).with_name("releases").glob("*.txt"))
IN_ORDER = ("relation", "macro", "arguments")


@pytest.mark.parametrize("release", RELEASES, ids=lambda file: file.stem)
def test_all_that_a_release_offered_is_still_there(release, demo_warehouse):
    """New columns and parameters go last, for those who take them by position."""
    today, lost = surface(demo_warehouse), {}
    for line in release.read_text().splitlines():
        part, _, words = line.partition(":")
        released, now = words.split(), today[part]
        if part.startswith(IN_ORDER):
            missing = [word for at, word in enumerate(released) if now[at : at + 1] != [word]]
        else:
            missing = [word for word in released if word not in now]
        if missing:
            lost[part] = missing
    assert lost == {}


def test_the_functions_that_the_first_manual_named_are_where_it_said():
    from cohortcast.demo import write_demo_files
    from cohortcast.errors import UserError

    import cohortcast.sim.demo
    from cohortcast.warehouse.report import write_report

    assert write_demo_files is cohortcast.sim.demo.write_demo_files
    assert UserError is cohortcast.UserError
    assert [*signature(write_report).parameters][:5] == ["db", "runs", "output", "title", "credit"]
