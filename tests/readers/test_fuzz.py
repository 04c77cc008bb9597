"""A short, seeded run of fuzz.py."""

from itertools import islice

from readers import fuzz


def test_a_damaged_file_loads_or_is_refused_by_name(raw):
    cases = islice(fuzz.cases(seed=0, files=fuzz.FILES), 250)
    outcomes = {fuzz.check(raw, name, content) for name, content in cases}
    assert outcomes == {True, False}
