"""A short, seeded run of fuzz.py."""

from itertools import islice

import pytest

from readers import fuzz


@pytest.mark.parametrize("files", [25, pytest.param(250, marks=pytest.mark.long)])
def test_a_damaged_file_loads_or_is_refused_by_name(raw, files):
    cases = islice(fuzz.cases(seed=0, files=fuzz.FILES), files)
    outcomes = {fuzz.check(raw, name, content) for name, content in cases}
    assert outcomes == {True, False}
