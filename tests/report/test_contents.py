"""The page's numbers against NumPy on the trajectories, and what it says of each kind of run."""

import html
import re
import shutil

import numpy as np
import polars as pl
import pytest

from cohortcast.sim.service import Request, simulate
from cohortcast.warehouse.file import reading, writing
from cohortcast.warehouse.report import write_report
from cohortcast.warehouse.report.aside import queries_aside
from cohortcast.warehouse.report.run import choose_runs
from cohortcast.warehouse.report.sections.answer import answer
from cohortcast.warehouse.report.sections.pensions import pensions
from report.pages import AREA, POLICY, PROJECTION, RUN, Page

DRAWN = {"lower_95": 0.025, "lower_80": 0.1, "y": 0.5, "upper_80": 0.9, "upper_95": 0.975}


@pytest.fixture(scope="module")
def page(latest):
    return Page(latest)


@pytest.fixture(scope="module")
def both(extremes):
    return Page(extremes)


@pytest.fixture(scope="module")
def column(warehouse):
    with reading(warehouse) as connection:
        yield lambda sql, *values: np.array(
            [value for (value,) in connection.execute(sql, values).fetchall()]
        )


@pytest.fixture(scope="module")
def paths(column):
    sql = "select {} from indicator_trajectories where run = ? and year = ?"
    return lambda expression, year: column(sql.format(expression), RUN, year)


def factor(page, title):
    return page.figures(title)[0]["params"]["number"]["factor"]


@pytest.mark.parametrize(
    ("title", "label", "expression"),
    [
        ("Population", "Median", "population"),
        ("Births", "Median", "births"),
        ("Net migration", "Median", "net_migrants"),
        ("Births less deaths", "Median", "births - deaths"),
        (
            "Old-age ratio from 67",
            "Median",
            "population_67_plus / (population - population_0_19 - population_67_plus)",
        ),
        ("Life expectancy at birth", "Women", "e0_female"),
        ("Life expectancy at 65", "Men", "e65_male"),
        ("Median age by sex", "Men", "median_age_male"),
        ("Youth ratio", "Median", "population_0_19 / population_20_64"),
        ("Total dependency ratio", "Median", "population / population_20_64 - 1"),
        ("Return on stocks", "Median", "stock_return"),
    ],
)
def test_a_fan_has_the_quantiles_of_the_trajectories(
    page, paths, jump_off, title, label, expression
):
    drawn = page.series(title, label).filter(x=jump_off + 7).select(*DRAWN).row(0)
    expected = np.quantile(paths(expression, jump_off + 7), list(DRAWN.values()))
    assert drawn == pytest.approx(expected * factor(page, title), rel=1e-5)


@pytest.mark.parametrize(
    ("title", "view"), [("Premium rate", "premium_rates"), ("Benefit level", "benefit_levels")]
)
def test_pension_fans_are_those_of_the_public_views(page, column, title, view):
    sql = f"""
        select [lower_95, lower_80, median, upper_80, upper_95] from {view}
        where run = ? order by policy = ?, policy, year
    """
    policies = ("Constant benefit", "Constant premium", POLICY)
    drawn = pl.concat(page.series(title, policy) for policy in policies).select(*DRAWN)
    assert drawn.to_numpy() == pytest.approx(100 * column(sql, RUN, POLICY), rel=1e-5)


def test_history_runs_into_the_forecast(page):
    ratios = "Old-age ratio", "Old-age ratio from 67", "Youth ratio", "Total dependency ratio"
    for title in ("Population", *ratios):
        past, future = page.series(title, "Observed"), page.series(title, "Median")
        assert len(past) > 30
        assert past.select("x", "y").row(-1) == pytest.approx(future.select("x", "y").row(0))


def test_the_answer_comes_first_with_its_intervals(page, paths, jump_off):
    end = jump_off + 12
    lowest, low, median, high, highest = 100 * np.quantile(
        paths("old_age_ratio", end), list(DRAWN.values())
    )
    smaller = np.mean(paths("population", end) < paths("population", jump_off))
    opening = page.text.partition("Key figures")[0]
    assert (
        f"a median of {median:.1f} in {end}. The 80% interval is {low:.1f} to {high:.1f}, "
        f"the 95% interval {lowest:.1f} to {highest:.1f}."
    ) in opening
    said = {0: "none", 1: "all"}.get(smaller, f"{smaller:.0%}")
    assert f"smaller than it starts in {said} of the trajectories" in opening
    assert f"Premium rate in {end}" in opening
    assert page.titles[0] == "Population" and opening.index("CSV") < opening.index("In brief")


def test_the_pyramid_has_each_year_and_the_outline_of_the_jump_off(page, column, jump_off):
    sql = """
        select persons from population_trajectories
        where run = ? and year = ? and sex = 'male' and age = 30
    """
    years = page.figures("Population pyramid")[0]["control"]["options"]
    assert (years[0], years[-1]) == (str(jump_off), str(jump_off + 12))
    cells = page.rows("Population pyramid").filter(sex="male", age=30)
    scale = factor(page, "Population pyramid")
    medians = [scale * np.median(column(sql, RUN, int(year))) for year in years]
    assert cells.sort("frame")["median"].to_list() == pytest.approx(medians, rel=1e-5)
    assert cells["start"].to_list() == pytest.approx([medians[0]] * len(years), rel=1e-5)


def test_a_histogram_counts_every_trajectory(page, paths):
    control = page.figures("Old-age ratio in one year")[0]["control"]
    for frame, year in enumerate(control["options"]):
        bars = page.rows("Old-age ratio in one year").filter(frame=frame)
        values = 100 * paths("old_age_ratio", int(year))
        counts = [np.sum((values >= a) & (values < b)) for a, b in bars["start", "end"].rows()]
        assert (bars["share"] * 200).round().to_list() == counts
        missing = 200 - sum(counts)
        assert (f"Off the chart: {missing} " in control["captions"][frame]) == (missing > 0)


def test_sources_of_uncertainty_are_stacked_to_the_whole(page, column, jump_off):
    bars = page.rows("Population: sources of uncertainty").filter(year=jump_off + 12)
    sql = """
        select share from variance_shares
        where run = ? and year = ? and indicator = 'population' order by component
    """
    shares = 100 * column(sql, RUN, jump_off + 12)
    assert (bars["high"] - bars["low"]).to_list() == pytest.approx(shares, abs=1e-3)
    assert bars["high"][-1] == pytest.approx(100)


def test_an_official_projection_is_drawn_as_far_as_the_forecast_goes(page, jump_off):
    line = page.series("Total fertility rate and official projections", PROJECTION)
    assert line["x", "y"].rows() == [(jump_off + ahead, 1.25) for ahead in range(13)]


def test_the_track_record_is_that_of_the_model_of_the_run(page, both, column):
    sql = """
        select coverage_80 from backtest_scores
        where model = 'default' and indicator = 'population' order by horizon
    """
    drawn = page.series("Outcomes inside the 80% interval", "Population")["y"]
    assert drawn.to_list() == pytest.approx(100 * column(sql))
    assert "The spec of this run differs" in page.text  # by its economy
    assert "No backtest of the model haerdle-2009 is stored" in both.text


def test_notes_assumptions_and_synthetic_data_are_declared(page, both, column):
    notes = column("select note from run_notes where run in ('least', 'long')")
    assert len(notes) and all(note in both.text for note in notes)
    assert "conditional on what was assumed: total fertility rate of 2." in both.text
    assert "DEMO is synthetic" in page.text.partition("Summary")[0]
    assert all("Synthetic data" in " ".join(one["footer"]) for one in page.charts["figures"])


def test_a_unisex_life_expectancy_is_not_given_as_that_of_men(page, both):
    least, long = both.text.partition("Notes on this run")[0].split("Key figures")[1:]
    assert "of women" in least and "of men" in least and "of both sexes" not in least
    assert "of both sexes" in long and "of women" not in long and "of men" not in long
    title = "Life expectancy of men and official projections"
    assert "one life table for both sexes" in both.figures(title)[0]["footer"][0]
    assert "one life table" not in page.text


def test_an_index_says_that_it_does_not_follow_an_assumption(page, both):
    note = "Before the run's assumptions are applied."
    indices = [one for one in both.charts["figures"] if one["subheading"] == ["Index"]]
    said = {("long: " in " ".join(one["heading"]), note in one["footer"]) for one in indices}
    assert said == {(True, True), (False, False)} and note not in page.text


def test_an_index_shares_its_row_with_its_loadings(page):
    titles = page.titles[page.titles.index("Outcomes inside the 95% interval") + 1 :]
    assert "Economy: productivity" in titles  # which has none
    assert {at % 2 for at, title in enumerate(titles) if title.endswith(", loadings")} == {1}


def test_what_a_run_lacks_is_left_out_or_explained(both):
    assert "Inflation" not in both.titles
    assert len(both.figures("Population pyramid")) == len(both.figures("Premium rate")) == 1
    assert "stores no population by age and sex" in both.text
    assert "Policies without results" in both.text


def test_runs_side_by_side_share_the_axes_of_rates(both):
    least, long = (figure["params"] for figure in both.figures("Total fertility rate"))
    assert (least["x_domain"], least["y_domain"]) == (long["x_domain"], long["y_domain"])
    least, long = (figure["params"] for figure in both.figures("Population"))
    assert least["y_domain"] != long["y_domain"]
    starts = [both.series("Population by run", run)["y"][0] for run in ("least", "long")]
    assert starts == [100, 100]


def test_names_are_text_in_the_markup_and_absent_from_the_specs(page):
    assert all(name in page.text for name in (RUN, POLICY, AREA))
    assert page.source.count("<script") == page.source.count("</script") == 3
    assert "<!--" not in page.source and "<img" not in page.markup
    assert "harmed" not in str(page.charts["specs"])


@pytest.mark.long
def test_an_area_that_empties_is_reported_as_far_as_it_has_ratios(demo_warehouse, tmp_path):
    db = shutil.copy(demo_warehouse, tmp_path / "emptied.duckdb")
    simulate(db, Request(["DEMO"], horizon=9, trajectories=5, assumptions=["net_migrants=-3e6"]))
    write_report(db, [], tmp_path / "page.html")
    page = Page(tmp_path / "page.html")
    people, ratios = (page.series(title, "Median") for title in ("Population", "Old-age ratio"))
    assert people["y"][-1] == 0 and ratios["x"][-1] < people["x"][-1]
    assert f"Old-age ratio in {ratios['x'][-1]}" in page.text
    with reading(db) as connection:
        ratio, *_ = connection.sql(
            "select median from dependency_ratios order by year desc"
        ).fetchall()
    assert ratio == (None,)


def test_a_jump_off_without_pensioners_is_told_why_it_has_no_premium(warehouse, tmp_path):
    db = shutil.copy(warehouse, tmp_path / "young.duckdb")
    with writing(db) as connection:
        nobody = ", ".join(f"age_{age} = 0" for age in range(60, 111))
        connection.execute(f"update sim.cells set {nobody} where run = ?", [RUN])
    with reading(db) as connection, queries_aside(connection) as aside:
        (run,) = choose_runs(connection, aside, [RUN])
        (brief,), (problems,) = answer(run), pensions(run)
    assert "There is no premium rate" in brief.note
    assert "no contributors or no pensioners" in problems.items[0]


def test_germany_has_its_law_its_projections_and_its_credit(real_warehouse, tmp_path):
    db = shutil.copy(real_warehouse, tmp_path / "real.duckdb")
    simulate(db, Request(["DEU"], horizon=10, trajectories=20))
    write_report(db, [], tmp_path / "page.html", credit="Table 12711-0006")
    page = Page(tmp_path / "page.html")
    assert page.series("Premium rate", "German law")["y"][0] == 18.6
    assert "Under the law in force, the premium goes from 18.6%" in page.text
    assert "Years before its accounts begin show the rates that were in force" in page.text
    variant = page.series("Population and official projections", "Destatis 15th, variant 1")
    assert variant.filter(x=2023)["y"].item() == 84.04
    credit = " ".join(page.figures("Population")[0]["footer"])
    assert all(name in credit for name in ("Human Mortality", "dl-de/by-2-0", "Table 12711-0006"))
    assert "synthetic" not in page.text.lower()


def test_the_key_of_one_path_promises_no_median_and_no_interval(both):
    one, many = (figure for figure in both.markup.split("<figure") if "<h3>Births</h3>" in figure)
    assert ("Path" in one, "Median" in one, "% interval" in one) == (True, False, False)
    assert ("Path" in many, "Median" in many, "% interval" in many) == (False, True, True)


def test_a_reader_sees_no_flag_and_no_code_name(page):
    unfolded = re.sub(r"<pre.*?</pre>", "", page.markup, flags=re.S)
    text = html.unescape(re.sub(r"<[^>]*>", " ", unfolded))
    for users_own in (AREA, POLICY, PROJECTION, RUN):
        text = text.replace(users_own, "")
    assert re.findall(r"\w+_\w+|--\w+|`|\b(?:[aA]s[fm]r|tidy)\b", text) == []
