"""Writing a backtest's summaries, and reading its league table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

import polars as pl
from duckdb import DuckDBPyConnection

from cohortcast import __version__
from cohortcast.sim.core.arrays import SEXES
from cohortcast.sim.frames.backtest import Fit
from cohortcast.warehouse.file.frames import fetch
from cohortcast.warehouse.file.inserts import insert_frame

BASELINE = "naive"
HEADLINE = ("population", "old_age_ratio", "tfr", "e0_female", "e0_male")
MORTALITY_HEADLINE = tuple(
    f"{name}_{sex}" for name in ("asmr65", "asmr75", "asmr85", "annuity65") for sex in SEXES
)
# What a backtest can score: the prefix of its tables, and the indicators of its league.
SCOPES = {"population": ("", HEADLINE), "mortality": ("mortality_", MORTALITY_HEADLINE)}

_BY_INDICATOR = """
    with cases as (
        select * from backtest_cases semi join chosen_fits using (model, geo, jump_off)
        where list_contains($indicators, indicator) and horizon > 0 and horizon % $every = 0
    )
    select
        cases.model, indicator, count(*) as cases,
        avg(cases.inside_80::integer) as coverage_80, avg(cases.inside_95::integer) as coverage_95,
        avg(abs(cases.error)) as mape, avg(cases.error) as bias,
        avg(cases.interval_score) as interval_score, avg(cases.crps) as crps,
        sum(cases.interval_score) filter (baseline.model is not null)
            / nullif(sum(baseline.interval_score), 0) as relative_interval_score,
        sum(cases.crps) filter (baseline.model is not null)
            / nullif(sum(baseline.crps), 0) as relative_crps
    from cases
    left join (from cases where model = $baseline) as baseline
        using (geo, jump_off, year, indicator)
    group by cases.model, indicator
    order by list_position($indicators, indicator), 8, 1
"""


@dataclass(frozen=True)
class League:
    """Relative scores are over the baseline's in the same cases, as a geometric mean."""

    by_model: pl.DataFrame  # best first
    by_indicator: pl.DataFrame


def write_fit(
    connection: DuckDBPyConnection, fit: Fit, summaries: pl.DataFrame, scope: str = "population"
) -> None:
    """Replaces what is stored for the same model, area and jump-off."""
    description = {
        "horizon": fit.horizon,
        "trajectories": fit.trajectories,
        "seed": fit.simulation.seed,
        "spec": fit.simulation.model.spec.model_dump_json(),
        "notes": "\n".join(f"{note.component}: {note.text}" for note in fit.notes),
        "version": __version__,
        "created_at": datetime.now(UTC).replace(tzinfo=None),
    }
    for name, rows in {"fits": pl.DataFrame([description]), "forecasts": summaries}.items():
        table = SCOPES[scope][0] + name
        connection.execute(
            f"delete from backtest.{table} "
            "where model = $model and geo = $geo and jump_off = $jump_off",
            fit.key,
        )
        insert_frame(connection, f"backtest.{table}", rows, **fit.key)


def read_league(
    connection: DuckDBPyConnection,
    fits: Sequence[Mapping[str, str | int]],
    every: int,
    scopes: Sequence[str] = ("population",),
) -> League:
    """The headline indicators of `fits`, at the horizons that are multiples of `every`."""
    connection.register("chosen_fits", pl.DataFrame(fits).to_arrow())
    indicators = [name for scope in scopes for name in SCOPES[scope][1]]
    values = {"indicators": indicators, "every": every, "baseline": BASELINE}
    by_indicator = fetch(connection, _BY_INDICATOR, values)
    connection.unregister("chosen_fits")
    cases = pl.col("cases")
    by_model = by_indicator.group_by("model").agg(
        cases.sum(),
        (pl.col("coverage_80", "coverage_95") * cases).sum() / cases.sum(),
        pl.col("relative_interval_score", "relative_crps").log().mean().exp(),
    )
    return League(by_model.sort("relative_interval_score", "model", nulls_last=True), by_indicator)
