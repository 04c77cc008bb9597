"""Splitting the cases of a slow test between `make test` and `make test-long`."""

import pytest


def long_cases(*cases):
    """Cases for `parametrize` that only `make test-long` runs. A tuple has several arguments."""
    return [
        pytest.param(*(case if isinstance(case, tuple) else [case]), marks=pytest.mark.long)
        for case in cases
    ]


def long_except(cases, *quick):
    assert all(case in cases for case in quick)
    return [*quick, *long_cases(*(case for case in cases if case not in quick))]
