"""The specs, and the pieces that need no warehouse."""

import json
from dataclasses import asdict
from subprocess import CompletedProcess
from unittest.mock import Mock

import altair as alt
import polars as pl
import pytest

from cohortcast.warehouse.report import units
from cohortcast.warehouse.report.charts import kit
from cohortcast.warehouse.report.charts.lines import fan, line_figure, observed, on_log_scale
from cohortcast.warehouse.report.charts.specs import specs
from cohortcast.warehouse.report.charts.theme import CONFIG
from cohortcast.warehouse.report.wording import assumptions_in_words, for_readers


def forecast(*years):
    bounds = {"median": 5.0, "lower_95": 1.0, "lower_80": 3.0, "upper_80": 7.0, "upper_95": 9.0}
    return pl.DataFrame([{"year": year, **bounds} for year in years])


def history(*years):
    return pl.DataFrame({"year": years, "value": [4.0] * len(years)})


def figure(*series):
    return line_figure("", "", series, units.YEARS)


@pytest.mark.parametrize("name", specs())
def test_a_spec_is_valid_vega_lite(name):
    kind = alt.VConcatChart if name == "picture" else alt.LayerChart
    kind.validate(specs()[name] | {"config": CONFIG})


def test_no_line_is_drawn_across_missing_years():
    rows = figure(observed(history(2000, 2001, 2003, 2005, 2006))).rows
    assert rows["segment"].to_list() == [0, 0, 1, 2, 2]
    assert rows["is_alone"].to_list() == [False, False, True, False, False]


def test_a_fan_is_joined_to_the_year_before_and_no_earlier():
    joined = figure(fan(forecast(2010), history=history(2008, 2009))).rows
    assert joined["x", "y", "upper_95", "is_bridge"].rows() == [
        (2009, 4, 4, True),
        (2010, 5, 9, False),
    ]
    assert figure(fan(forecast(2010), history=history(2008))).rows["x"].to_list() == [2010]


def test_a_constant_does_not_fill_the_chart_with_rounding_errors():
    points = pl.DataFrame({"year": [2000, 2001], "value": [100.0, 100.00001]})
    assert figure(observed(points)).params["y_domain"] == pytest.approx([99, 101], abs=1e-4)


def test_a_line_on_a_log_scale_breaks_at_a_zero():
    points = pl.DataFrame({"age": range(5), "value": [4.0, 2, 0, 1, 8]})
    drawn = on_log_scale(figure(observed(points)))
    assert drawn.rows["x", "segment"].rows() == [(0, 0), (1, 0), (3, 1), (4, 1)]
    assert drawn.params["y_domain"] == [1, 8]


@pytest.mark.parametrize(
    ("note", "read"),
    [
        (
            "Rates start at 2.5%. To change it, use --set 'economy.market.start_yields=[0.02]'.",
            "Rates start at 2.5%.",
        ),
        (
            "It jumps. Use settings={'fertility.start': 'observed'}. So it is.",
            "It jumps. So it is.",
        ),
        (
            "Wages are lacking. Load `wage_index`. Ours are used.",
            "Wages are lacking. Ours are used.",
        ),
        ("The index pc2 has no `trend`.", "The principal component 2 has no trend."),
        ("Those of economy.term_1 are 0.", "Those of economy term 1 are 0."),
        (
            "my_plan.csv sets e0_male (see known_breaks).",
            "my_plan.csv sets life expectancy of men (see known breaks).",
        ),
    ],
)
def test_a_note_is_put_for_a_reader(note, read):
    assert for_readers(note) == read


def test_assumptions_are_put_in_words():
    said = assumptions_in_words("tfr=1.8@2040 net_migrants=200000")
    assert said == "total fertility rate of 1.8 in 2040; net migration of 200,000"


@pytest.mark.parametrize(
    ("count", "text"),
    [
        (1_410_000_000, "1,410.0 million"),
        (83_237_124, "83.2 million"),
        (5_425_270, "5.43 million"),
        (387_758, "388 thousand"),
        (39_677, "39.7 thousand"),
        (-2_345, "\N{MINUS SIGN}2,345"),
        (-0.2, "0"),
    ],
)
def test_a_count_reads_well_whatever_the_size_of_the_area(count, text):
    assert units.persons(count).text(count) == text


def test_a_share_is_not_rounded_to_certainty():
    shares = [units.share(fraction) for fraction in (0, 0.004, 0.5, 0.996, 1)]
    assert shares == ["none", "under 1%", "50%", "over 99%", "all"]


@pytest.mark.parametrize("cached", ["", '{"fingerprint": "older", "vega": "", "specs": {}}', "[]"])
def test_a_stale_or_damaged_kit_is_made_again_and_then_kept(cached, tmp_path, monkeypatch):
    made = asdict(kit.load_kit())
    child = Mock(return_value=CompletedProcess([], 0, json.dumps(made).encode()))
    monkeypatch.setattr(kit.subprocess, "run", child)
    monkeypatch.setenv("COHORTCAST_CACHE", str(tmp_path))
    (tmp_path / "charts.json").write_text(cached)
    assert kit.load_kit().specs == kit.load_kit().specs == json.loads(json.dumps(specs()))
    assert child.call_count == 1
