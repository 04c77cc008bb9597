"""What a run says of the user's assumptions, and still says when it is repeated."""

import pytest

from cohortcast import Warehouse
from cohortcast.sim.engine.assumptions import thousands_slip

OBSERVED = {2020: 220_000, 2021: -180_000}


@pytest.mark.parametrize(
    ("assumed", "meant"), [([200], "200000"), ([0, -52.5, 20], "-52500"), ([1462], "1462000")]
)
def test_net_migrants_in_thousands_are_named(assumed, meant):
    assert thousands_slip(assumed, OBSERVED).endswith(f"write {meant}.")


@pytest.mark.parametrize("assumed", [[], [0], [20_000], [150, 250_000], [1]])
def test_a_low_variant_or_a_closed_border_is_no_slip(assumed):
    assert thousands_slip(assumed, OBSERVED) is None


@pytest.mark.long
def test_a_repeated_run_has_the_notes_on_its_table(db, tmp_path):
    house, table = Warehouse(db), tmp_path / "variant.csv"
    table.write_text("year,measure,value\n2026,net_migrants,30\n2027,net_migrants,..\n", "utf-8")
    house.simulate("DEMO", run="first", assumptions=table, trajectories=5, horizon=2)
    house.repeat("first", run="again")
    first, again = (house.run(name).summary().notes for name in ("first", "again"))
    assert any("write 30000" in note for note in first)
    assert any("variant.csv" in note for note in first)
    assert again == first
