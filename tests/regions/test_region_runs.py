"""Runs with regions, as a user makes and reads them."""

from pathlib import Path

import duckdb
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from cohortcast import UserError
from cohortcast.sim.regions.run import BAND_STARTS
from engine.test_cluster import cluster  # noqa: F401
from regions.conftest import SMALL

QUICK = {"trajectories": 20, "horizon": 6}
ADDITIVE = (
    "population", "births", "deaths", "net_migrants",
    "population_0_19", "population_20_64", "population_65_plus", "population_67_plus",
)  # fmt: skip


def one(house, sql, *values):
    return house.query(sql, list(values)).row(0)


def paths(house, run, view="region_trajectories"):
    return house.query(f"select * exclude (run) from {view} where run = ? order by all", [run])


def notes(house, run):
    return " ".join(house.query("select note from run_notes where run = ?", [run])["note"])


def assert_coherent(house, run):
    regions = paths(house, run)
    sums = regions.group_by("trajectory", "year").agg(pl.col(*ADDITIVE).sum())
    country = paths(house, run, "indicator_trajectories").select(sums.columns).fill_null(0)
    gaps = sums.sort("trajectory", "year") - country.sort("trajectory", "year")
    for name in ADDITIVE:
        # The country's age groups are differences of running sums in float32.
        limit = 1e-6 * country["population"].max() if name.startswith("population_") else 0.1
        assert gaps[name].abs().max() < limit, name
    change = pl.col("population").diff().shift(-1).over("geo", "trajectory")
    books = (change - pl.col("natural_change") - pl.col("net_migrants")) / pl.col("population")
    assert regions.select(books.abs().max()).item() < 1e-6  # the country's own are float32
    moves = regions.group_by("trajectory", "year").agg(pl.col("net_internal_migrants").sum())
    assert moves["net_internal_migrants"].abs().max() < 0.05


def test_the_country_is_as_without_regions(stored):
    for view in ("indicator_trajectories", "sim.cells"):
        assert_frame_equal(paths(stored, "split", view), paths(stored, "alone", view))


def test_regions_add_up_and_their_books_balance(stored):
    assert_coherent(stored, "split")


def test_regions_add_up_by_sex_and_age_in_every_trajectory(stored):
    ends = [*BAND_STARTS[1:], 111]
    for sex in ("female", "male"):
        own = ", ".join(f"sum({sex}_{age}) / 100 as from_{age}" for age in BAND_STARTS)
        whole = ", ".join(
            f"{' + '.join(f'age_{age}::double' for age in range(first, end))} as from_{first}"
            for first, end in zip(BAND_STARTS, ends, strict=True)
        )
        regions, country = (
            stored.query(f"select trajectory, year, {sql} order by 1, 2")
            for sql in (
                f"{own} from sim.region_paths group by all",
                f"{whole} from sim.cells where run = 'split' and sex = '{sex}'",
            )
        )
        assert_frame_equal(regions, country, rel_tol=1e-6, abs_tol=5 * 0.005)  # in hundredths


def test_the_means_of_the_bands_are_the_countrys(stored):
    gap, bands, lowest = one(
        stored,
        """
        with regions as (
            select year, sex, age_from, age_to, sum(mean) as mean, min(lower_95) as lowest
            from region_population_quantiles where run = 'split' and year = 2030 group by all
        ), compared as (
            select any_value(regions.mean) / sum(whole.mean) - 1 as gap, min(lowest) as lowest
            from regions join population_quantiles as whole using (year, sex)
            where run = 'split' and age between age_from and coalesce(age_to, 110)
            group by sex, age_from
        )
        select max(abs(gap)), count(*), min(lowest) from compared
        """,
    )
    assert (gap < 1e-6, bands, lowest > 0) == (True, 2 * len(BAND_STARTS), True)


@pytest.mark.long
@pytest.mark.parametrize(
    "options",
    [
        {"model": "naive", "assume": {"net_migrants": -150_000}},
        {"model": "haerdle-2009", "jump_off": 2015, "summaries_only": True},
        {"central": True, "trajectories": 1, "assume": {"tfr": 2.5}},
    ],
)
def test_they_add_up_under_other_models_and_assumptions(house, options):
    assert_coherent(house, house.simulate("DEMO", by="region", **QUICK | options).name)


def test_a_repeat_needs_nothing_but_the_run_and_keeps_the_first_trajectories(house):
    house.query("delete from raw.tidy", write=True)
    house.repeat("split", run="again", trajectories=30)
    assert_frame_equal(paths(house, "again"), paths(house, "split").filter(pl.col.trajectory <= 30))


@pytest.mark.long
def test_old_stocks_in_broad_ages_are_forecast_across_the_gap(house):
    house.simulate("DEMO", by="census", run="old", **QUICK)
    assert_coherent(house, "old")
    assert "3 age groups for 2012, 2022" in notes(house, "old")
    assert "forecast from there to 2025" in notes(house, "old")
    start = paths(house, "old").filter(year=2025).group_by("geo").agg(pl.col("population"))
    truth = paths(house, "split").filter(year=2025, trajectory=1)["population"]
    own = start.sort("geo")["population"]
    assert (own.list.mean() / truth - 1).abs().max() < 0.02
    assert own.list.std().min() > 0


@pytest.mark.long
def test_predecessors_carry_a_series_across_a_reform(house):
    house.simulate("DEMO", by="reformed", run="new", **QUICK)
    regions = paths(house, "new", "run_regions")
    assert regions["geo"].to_list() == ["DEMO-RCA", "DEMO-RCO", "DEMO-RNEW", "DEMO-RPL"]
    assert regions["stocks"].str.ends_with("2005-2025").all()
    total = "select sum(value) from internal.region_counts('DEMO', ?) where year = 2010 and geo ~ ?"
    assert one(house, total, "reformed", ".*NEW") == one(house, total, "region", ".*(HI|UN)")


@pytest.mark.long
def test_totals_beside_ages_count_once_and_deaths_and_moves_are_used(house):
    house.simulate("DEMO", by="counted", run="all", **QUICK)
    regions = paths(house, "all", "run_regions")
    assert regions["published"].equals(paths(house, "split", "run_regions")["published"])
    assert regions.sort("mortality_factor")["geo"][-1] == "DEMO-VCO"  # twice the others' rate
    moves = "select value from internal.region_counts('DEMO', 'counted') where measure = 'moves'"
    assert house.query(moves)["value"].to_list() == [2000, 2000]  # and not those who stay


@pytest.mark.long
def test_further_residents_come_from_the_other_regions(house):
    house.simulate("DEMO", by="region", run="homes", residents={"highlands": {2030: 5000}}, **SMALL)
    assert_coherent(house, "homes")
    more = paths(house, "homes").with_columns(
        pl.col.population - paths(house, "split")["population"]
    )
    own = more.filter(geo="DEMO-HI")
    wanted = (own["year"] - 2025).clip(0, 5) * 1000
    assert (own["population"] - wanted).abs().max() < 1
    assert more.filter(pl.col.geo != "DEMO-HI", year=2030)["population"].max() < 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"by": "regoin"}, "Did you mean 'region'"),
        ({"by": "partial"}, "does not make up DEMO"),
        ({"by": "region", "jump_off": 2000}, "has a population up to the jump-off"),
        ({"by": "region", "only": "mortality"}, "no people to split"),
        ({"residents": {"Coast": {2030: 1}}}, "needs `by`"),
        ({"by": "region", "residents": {"Cost": {2030: 1}}}, "Did you mean 'Coast'"),
        ({"by": "region", "residents": {"Coast": 5000}}, "by region and year"),
        ({"by": "region", "residents": {"Coast": {2090: 1}}}, "from 2026 to 2031"),
        ({"by": "region", "residents": {"Highlands": {2027: -5e6}}}, "cannot be had in 2026"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_stored(house, options, message):
    with pytest.raises(UserError, match=message):
        house.simulate("DEMO", **QUICK | options)
    assert one(house, "select count(*) from runs") == (2,)


def test_the_command_line(house, cli):
    words = ["simulate", "DEMO", "--by", "region", "--central", "--db", house.path, "--residents"]
    assert "no thousands marks" in cli(*words, "Coast=5.000@2030").stderr
    said = " ".join(cli(*words, "Coast=-500@2030").stdout.split())
    assert "All 5 regions had stocks by sex and 19 age groups" in said
    assert "Coast has -500 residents in 2030" in said


def test_regions_are_summed_per_trajectory(house):
    whole = house.query("from region_sum_quantiles('split', 'population')")
    country = house.run("split").quantiles("population")
    assert_frame_equal(whole.select(country.columns), country, check_dtypes=False)
    house.query(
        "create table plan as select unnest(['DEMO-CA', 'DEMO-UN']) as geo, 'towns' as parent",
        write=True,
    )
    towns = house.query(
        "from region_sums('split', areas_table := 'plan') order by trajectory, year"
    )
    own = paths(house, "split").filter(pl.col.geo.is_in(["DEMO-CA", "DEMO-UN"]))
    summed = own.drop("geo").group_by("trajectory", "year").sum().sort("trajectory", "year")
    assert towns["population"].to_list() == pytest.approx(summed["population"].to_list())
    house.query("insert into plan values ('DEMO-XX', 'towns')", write=True)
    with pytest.raises(UserError, match="no region DEMO-XX"):
        house.query("select count(*) from region_sums('split', areas_table := 'plan')")


def test_the_queries_of_the_manual_run(stored):
    page = (Path(__file__).parents[2] / "docs/how-to/regions.md").read_text(encoding="utf-8")
    sql = page.partition("```sql")[2].partition("```")[0]
    own = {"'districts'": "'split'", "DEU-09162": "DEMO-CA", "DEU-09184": "DEMO-CO", "2040": "2030"}
    for name, other in own.items():
        sql = sql.replace(name, other)
    assert [len(stored.query(part)) for part in sql.split(";")[:-1]] == [13, 13, 5, 13, 13]


def test_regions_are_ranked_by_their_chance(stored):
    ranking = stored.query("from region_ranking('split', 'growth', 2035, 0.01)")
    growth = pl.col("population") / pl.col("population").first().over("geo", "trajectory") - 1
    own = paths(stored, "split").with_columns(above=growth > 0.01).filter(year=2035)
    chances = own.group_by("geo").agg(pl.col("above").mean())
    assert_frame_equal(ranking.select("geo", "above"), chances, check_row_order=False)
    assert ranking["above"].is_sorted(descending=True)


def test_bands_of_ages_make_up_the_population(stored):
    edges = [(0, 2), (3, 5), (6, 9), (10, 79), (80, None)]
    sql = "select mean from region_age_band_quantiles('split', ?, ?) where year = 2030"
    total = sum(stored.query(sql, list(band))["mean"] for band in edges)
    whole = stored.run("split").region_quantiles("population").filter(year=2030)["mean"]
    assert total.to_list() == pytest.approx(whole.to_list(), rel=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("region_age_band('split', 6, 10)", "must start at"),
        ("region_age_band('alone', 0, 2)", "No run of that name"),
        ("region_sums('alone')", "No run of that name"),
        ("region_ranking('split', 'tfr', 2030, 1)", "must be growth or a column"),
        ("region_ranking('split', 'births', 2037, 1)", "in that year"),
    ],
)
def test_a_macro_refuses_what_it_cannot_answer(region_warehouse, call, message):
    with (
        duckdb.connect(region_warehouse, read_only=True) as connection,
        pytest.raises(duckdb.Error, match=message),
    ):
        connection.execute(f"from {call}").fetchall()


def test_an_old_client_reads_the_views_and_macros(region_warehouse, old_duckdb):
    relations = {
        "divisions where division = 'region'": 5,
        "run_regions": 5,
        "region_quantiles where year = 2030 and indicator = 'births'": 5,
        "region_population_quantiles where year = 2030 and age_from = 3": 10,
        "region_age_band_quantiles('split', 80, null)": 5 * 13,
        "region_sum_quantiles('split', 'growth')": 13,
        "region_ranking('split', 'growth', 2030, 0)": 5,
        "region_backtest_scores": 0,
    }
    counts = old_duckdb(region_warehouse, [f"select count(*) from {name}" for name in relations])
    assert [count for [(count,)] in counts] == list(relations.values())


def test_an_export_carries_the_regions(stored, tmp_path):
    tables = ["run_regions", "region_quantiles"]
    stored.export("split", output=tmp_path / "out", format="csv", table=tables)
    assert pl.read_csv(tmp_path / "out" / "region_quantiles.csv")["geo"].n_unique() == 5


def test_a_backtest_scores_what_was_observed_and_sees_none_of_it(house, cli):
    words = ["backtest", "DEMO", "--by", "counted", "--jump-off", 2015, "--trajectories", 20]
    said = cli(*words, "--jump-off", 2006, "--db", house.path)
    assert "stocks alone" in said.stdout
    assert "five or more years before" in " ".join(said.stderr.split())
    sql = "from region_backtest_cases order by data, geo, year, age_from"
    before = house.query(sql)
    totals = before.filter(pl.col.age_from.is_null(), data="all", year=2025)
    published = paths(house, "split", "run_regions")["published"]
    assert totals["observed"].to_list() == pytest.approx(published.to_list(), rel=1e-5)
    for name in ("given_country", "hamilton_perry"):
        assert totals[name].sum() == pytest.approx(published.sum(), rel=1e-5)
    error = (totals["given_country"] / totals["observed"] - 1).abs().mean()
    scores = house.query("from region_backtest_scores").filter(size_class="all", horizon=10)
    assert scores.filter(data="all")["error"].item() == pytest.approx(error)

    house.query(
        "update raw.tidy set value = value * 1.05 where area = 'DEMO-VHI' "
        "and year >= 2015 + (series = 'population')::integer",
        write=True,
    )
    assert cli(*words, "--db", house.path).exit_code == 0
    after, forecasts = house.query(sql), ["given_country", "hamilton_perry", "median", "upper_95"]
    assert_frame_equal(after.select(forecasts), before.select(forecasts))
    assert not after["observed"].equals(before["observed"])


@pytest.mark.long
def test_a_cluster_gives_the_local_regions(house, cluster):  # noqa: F811
    house.simulate("DEMO", by="region", run="far", scheduler=cluster[0], **SMALL)
    assert_frame_equal(*(paths(house, run, "sim.region_paths") for run in ("far", "split")))
