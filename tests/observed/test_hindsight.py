"""A forecast from a past year reads nothing that rests on a later stock."""

import pytest

from cohortcast import UserError
from cohortcast.sim.store import marts
from cohortcast.warehouse.outputs import status


@pytest.mark.parametrize("table", marts._TABLES)
def test_later_mid_year_stocks_change_nothing_that_a_past_forecast_reads(cases, table):
    whole, cut = (marts.observe(cases.connection, geo, 2003) for geo in ("JULY", "JULY-CUT"))
    assert whole.read(table).equals(cut.read(table))
    assert whole.read("population")["year"].max() == 2003


def test_a_year_between_censuses_is_no_jump_off(cases):
    assert marts.population_years(cases.connection, "COUNTED") == [2000, 2005]
    with pytest.raises(UserError, match="interpolated towards a later stock"):
        marts.observe(cases.connection, "COUNTED", 2003)


def test_without_a_jump_off_the_latest_estimate_is_the_start(cases):
    assert marts.observe(cases.connection, "JULY-ONCE", None).jump_off == 2004


def test_refresh_names_future_years_and_slips(cases, monkeypatch):
    monkeypatch.setattr(status, "_SHOWN_ALERTS", 1000)
    areas = {line.partition(",")[0] for line in status.alerts(cases.connection)}
    assert {"PLANNED", "HEAPED", "HEAPED_"} <= areas
    assert "COUNTED-GROUPS" not in areas
