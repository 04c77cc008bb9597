"""A number in another notation or unit, or a name that matches nothing, gets its likely meaning."""

import pytest

from cohortcast.warehouse.notation import parse_count, parse_scale


@pytest.mark.parametrize(
    ("command", "meaning"),
    [
        ("simulate DEMO --trajectories 10.000", "thousands marks: 10000."),
        ("repeat first --trajectories 2,500", "thousands marks: 2500."),
        ("backtest DEMO --trajectories 5k", "thousands marks: 5000."),
        ("refresh table.csv --scale 1.000", "thousands marks: 1000."),
        ("simulate DEMO --horizon 2070", "give --to 2070."),
        ("simulate DEMO --to 50", "--horizon counts years."),
        ("simulate DEMO --set sex_ratio.share_of_boys=51.3", "per cent, write 0.513."),
        ("simulate DEMOO", "Did you mean DEMO, Demoland (synthetic)?"),
        ("download eurostt DEU", "Did you mean 'eurostat'?"),
    ],
)
def test_a_slip_is_refused_with_its_likely_meaning(cli, demo_warehouse, command, meaning):
    outcome = cli(*command.split(), "--db", demo_warehouse)
    assert outcome.exit_code == 1
    assert meaning in outcome.stderr


def test_plain_numbers_are_read_as_they_are():
    assert [parse_count(text) for text in ("250", "10_000", "10.0", 1000)] == [250, 1e4, 10, 1000]
    assert [parse_scale(text) for text in ("1e3", "0.001", "1.025")] == [1000, 0.001, 1.025]
