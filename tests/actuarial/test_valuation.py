"""Present values against closed forms, and against a calculation life by life."""

import gzip
from itertools import product
from pathlib import Path

import duckdb
import numpy as np
import polars as pl
import pytest

from actuarial.tables import MEMBERS
from cohortcast import UserError
from cohortcast.sim.engine.model import fit_mortality_model
from cohortcast.sim.engine.simulation import MortalitySimulation
from cohortcast.sim.jobs.value import Request, value
from cohortcast.sim.valuation.chance import moments
from cohortcast.sim.valuation.discounting import Curve
from cohortcast.sim.valuation.factors import SHAPE, Factors, estimated_factors
from cohortcast.sim.valuation.lives import Lives
from cohortcast.sim.valuation.run_off import RunOff, Valuation, liability_frame
from cohortcast.warehouse.file import format
from cohortcast.warehouse.reading.funds import read_members
from engine import made_up
from spec_text import load_spec
from speeds import long_cases

RATE, V = 0.08, 1 / 1.03


def survival(rate):
    return (2 - rate) / (2 + rate)


P = survival(RATE)


def at_constant_mortality(blocks=1, factor=1.0, **member):
    past = made_up.past(mortality_rates=lambda frame: frame.with_columns(rate=RATE))
    model = fit_mortality_model(load_spec("naive", "", ["only=mortality"]), past)
    row = pl.DataFrame([{"sex": "male", "birth_year": 1960, "pension": 1} | member])
    lives = Lives.of(read_members(row, 2020, []), 2020, 3)
    factors = Factors(np.full(SHAPE, factor))
    valuation = Valuation.of(
        RunOff.of(MortalitySimulation(model, 1, 1), lives, factors, Curve.flat(0.03))
    )
    return liability_frame(list(map(valuation.block, range(blocks))), 250 * blocks)


@pytest.mark.parametrize(
    ("member", "closed_form"),
    [
        ({}, lambda p: 1 / (1 - V * p)),
        ({"start_age": 67}, lambda p: (V * p) ** 7 / (1 - V * p)),
        ({"indexation": 0.02, "count": 5}, lambda p: 5 / (1 - 1.02 * V * p)),
        ({"partner_share": 0.6}, lambda p: 1.6 / (1 - V * p) - 0.6 / (1 - V * p**2)),
        ({"birth_year": 1905}, lambda p: 1 / (1 - V * p)),
    ],
)
def test_constant_mortality_gives_the_closed_form(member, closed_form):
    row = at_constant_mortality(factor=0.9, **member).row(0, named=True)
    assert row["trend_value"] == pytest.approx(closed_form(survival(0.9 * RATE)), rel=1e-4)
    shocked = row["trend_value"] + row["shock_effect"]
    assert shocked == pytest.approx(closed_form(survival(0.8 * 0.9 * RATE)), rel=1e-4)


@pytest.mark.parametrize("count", [1, 30, 10_000])
def test_chance_has_the_variance_of_so_many_annuities(count):
    chance = at_constant_mortality(blocks=12, count=count)["chance_effect"]
    insurance, second_moment = ((1 - P) * v / (1 - P * v) for v in (V, V**2))
    deviation = np.sqrt(count * (second_moment - insurance**2)) / (1 - V)
    assert chance.std() == pytest.approx(deviation, rel=0.04)
    assert abs(chance.mean()) < 0.05 * deviation


def test_one_life_is_worth_a_whole_number_of_payments():
    rows = at_constant_mortality()
    payments = np.log(1 - (1 - V) * (rows["trend_value"] + rows["chance_effect"])) / np.log(V)
    assert payments.to_numpy() == pytest.approx(payments.round().to_numpy(), abs=0.01)
    assert (payments.round() == 1).mean() == pytest.approx(1 - P, abs=0.005)


def test_the_variance_with_a_partner_is_that_over_all_pairs_of_deaths():
    payments = np.array([[[0, 1.0, 0.9, 0.8]], [[0.5, 0.4, 0.3, 0.2]]])
    alive = np.array([[[1, 0.7, 0.4, 0.1]], [[1, 0.9, 0.6, 0.5]]])
    dying = -np.diff(alive[:, 0], append=0)
    pairs = list(product(range(4), repeat=2))
    chances = np.array([dying[0, one] * dying[1, other] for one, other in pairs])
    values = np.array(
        [payments[0, 0, : i + 1].sum() + payments[1, 0, i + 1 : j + 1].sum() for i, j in pairs]
    )
    mean = chances @ values
    assert np.ravel(moments(payments, alive)) == pytest.approx(
        [mean, chances @ (values - mean) ** 2]
    )


def life_by_life(rates, factor):
    """The cash flows from 2025 on, by a plain loop over the members."""

    def alive(sex, age):
        share = 1.0
        for year in range(2025, 2136):
            yield share
            at = min(age + year - 2025, 110)
            share *= survival(rates[year, sex, at] * factor(at))

    flows = np.zeros(111)
    for _, letter, born, pension, count, start, indexation, share in MEMBERS.rows():
        sex, other, gap = ("male", "female", -3) if letter == "m" else ("female", "male", 3)
        age = 2025 - born
        for year, (member, partner) in enumerate(
            zip(alive(sex, age), alive(other, age + gap), strict=True)
        ):
            paid = member * (age + year >= (start or 0)) + share * (1 - member) * partner
            flows[year] += count * pension * (1 + indexation) ** year * paid
    return flows


def test_a_fund_is_worth_the_sum_of_its_lives(house):
    sql = "select year, sex, age, median from forecast_mortality_rates where run = 'central'"
    rates = {(year, sex, age): rate for year, sex, age, rate in house.query(sql).rows()}
    factor = pl.DataFrame({"age": [60, 100], "factor": [0.6, 1.0]})
    curve = pl.DataFrame({"maturity": [1, 2], "rate": [0.01, 0.02]})
    valuation = house.value("central", MEMBERS, curve=curve, factor=factor)

    flows = life_by_life(rates, lambda age: np.interp(age, [60, 100], [0.6, 1]))
    discounts = np.cumprod([1, 1 / 1.01, *[1.01 / 1.02**2] * 109])
    assert valuation.trajectories()["present_value"].item() == pytest.approx(
        flows @ discounts, 1e-5
    )
    assert valuation.cash_flows()["mean"][:70].to_list() == pytest.approx(flows[:70], rel=1e-3)


@pytest.mark.long
def test_a_short_run_is_extended_by_its_own_trajectories(house):
    brief = house.simulate("DEMO", only="mortality", trajectories=20, horizon=2)
    valuation = house.value(brief, MEMBERS, rate=0.02, factor=0.9)
    longer = house.query("from liability_trajectories where run = 'short' and trajectory <= 20")

    own = valuation.trajectories()["present_value"].to_list()
    assert own == pytest.approx(longer.sort("trajectory")["present_value"].to_list(), rel=1e-6)
    assert any("trajectories are extended" in note for note in valuation.summary().notes)


@pytest.mark.long
def test_own_yields_discount_each_trajectory_by_its_one_year_bonds(house):
    settings = {"economy.enabled": True}
    run = house.simulate("DEMO", only="mortality", trajectories=1, horizon=110, settings=settings)
    valuation = house.value(run, MEMBERS)
    sql = "select median from yield_curves where run = ? and maturity = 1 order by year"
    flows = valuation.cash_flows()["mean"].to_numpy()
    discounts = np.cumprod([1, *1 / (1 + house.query(sql, [run.name])["median"].to_numpy())])

    expected = flows[:110] @ discounts[: min(len(flows), 110)]
    assert valuation.quantiles()["best_estimate"].item() == pytest.approx(expected, rel=1e-4)


def test_the_views_agree_with_each_other(shared):
    values = shared.query("from liability_trajectories")
    [summary] = shared.query("from liability_quantiles").to_dicts()
    risks = shared.query("from liability_risks").rows_by_key("risk", named=True, unique=True)
    sql = "select sum(cash_flow / 1.02 ** (year - 2025)) from cash_flow_trajectories"

    assert summary["quantile_99_5"] == pytest.approx(np.quantile(values["present_value"], 0.995))
    assert shared.query(sql).item() == pytest.approx(values["expected_value"].sum())
    assert risks["trend"]["std_dev"] == pytest.approx(values["expected_value"].std(ddof=0))
    assert risks["trend"]["variance_share"] + risks["chance"]["variance_share"] == pytest.approx(1)
    shock = summary["shocked_value"] - summary["best_estimate"]
    assert risks["standard_shock"]["margin"] == pytest.approx(shock)


def test_nothing_that_names_a_member_is_stored(stored):
    with duckdb.connect(stored, read_only=True) as connection:
        for table in ("portfolios", "portfolio_members"):
            rows = connection.execute(f"from sim.{table}").fetchall()
            assert rows
            assert "Example" not in str(rows)


@pytest.mark.parametrize(("expected", "level"), [(25, 0.75), (1e6, 0.5)])
def test_credibility_grows_with_the_deaths(expected, level):
    cell = {"year": 2019, "sex": "male"}
    area = pl.DataFrame([cell | {"age": 72, "rate": 0.02, "exposure": 1.0}])
    own = {"age_from": 72, "age_to": 72, "deaths": expected / 2, "exposure": expected / 0.02}
    factors = estimated_factors(pl.DataFrame([cell | own]), area, Factors(np.ones(SHAPE)), print)

    weight = level * expected / (level * expected + 100)
    assert factors.values[60] == pytest.approx([1, level], rel=1e-4)
    assert factors.values[72, 1] == pytest.approx(weight * 0.5 + (1 - weight) * level, rel=1e-4)
    assert factors.errors[1] == pytest.approx((expected / 2 + 25) ** -0.5)


def test_an_estimated_factor_is_a_risk_of_its_own(house):
    deaths = pl.DataFrame({"sex": ["m"], "age": ["70-79"], "deaths": [30], "exposure": [1500]})
    risks = house.value("short", MEMBERS, rate=0.02, experience=deaths).risks()
    margins = dict(risks.select("risk", "margin").rows())
    # A level of 20% less is 1.5 to 1.7 standard errors here, and the quantile lies at 2.6.
    assert 1 < margins["level"] / margins["standard_shock"] < 2.2


@pytest.mark.parametrize(
    ("run", "options", "words"),
    [
        ("short", {}, "no economy.*rate=0.03"),
        ("short", {"rate": 3}, "Three per cent is 0.03"),
        ("short", {"rate": 0.02, "name": "<b>fund</b>"}, "replace=True"),
        ("old", {"rate": 0.02}, "no female death rates"),
        ("none", {"rate": 0.02}, "no run 'none'"),
    ],
)
def test_what_cannot_be_valued_is_refused(shared, run, options, words):
    with pytest.raises(UserError, match=words):
        shared.value(run, MEMBERS, **options)


def test_a_member_younger_than_the_rates_is_refused(shared):
    with pytest.raises(UserError, match=r"begin at age 55.* is 30"):
        shared.value("old", MEMBERS.filter(sex="m").drop("partner_share"), rate=0.02)


def test_the_command_values_replaces_and_drops(house, cli, tmp_path):
    MEMBERS.write_csv(file := tmp_path / "members.csv")
    command = "value", "short", file, "--name", "<b>fund</b>", "--replace", "--db", house.path
    outcome = cli(*command, "--rate", "2%", "--factor", "90%")
    [best] = house.query("select best_estimate from liability_quantiles").to_series()

    assert f"{best:,.0f}" in outcome.stdout
    assert "17 members" in outcome.stdout
    house.drop("short")
    assert house.query("from sim.liabilities").is_empty()


@pytest.mark.parametrize(
    "run", ["default", *long_cases("muns-2015", "vanella-deschermeier-2020", "assumed")]
)
def test_a_run_of_the_first_release_is_valued_by_its_own_trajectories(run, tmp_path):
    released = Path(__file__).parents[1] / "baselines" / "runs-of-format-1.duckdb.gz"
    (db := tmp_path / "released.duckdb").write_bytes(gzip.decompress(released.read_bytes()))
    with duckdb.connect(db) as connection:
        format.migrate(connection)
        [(year,)] = connection.execute(
            "select jump_off from sim.runs where run = ?", [run]
        ).fetchall()

    value(db, Request(run, pl.DataFrame({"sex": "m", "age": 65, "pension": 1}), "one", rate=0))

    with duckdb.connect(db) as connection:
        sql = """
            select trend_value - 0.5, cohort_e65_male from sim.liabilities
            join sim.indicators using (run, trajectory) where year = ?
        """
        values, expectancies = zip(*connection.execute(sql, [year]).fetchall(), strict=True)
    # Beyond its horizon, a run with noise in each cell draws that anew.
    assert values == pytest.approx(expectancies, abs=0.02 if run in ("default", "assumed") else 0.3)
