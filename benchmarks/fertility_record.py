"""Score forecasts of the TFR and of the mothers' ages, on the countries that are not set aside.

    python -m benchmarks.fertility_record world.duckdb rich.duckdb

The warehouses are those of benchmarks/learn/fertility.py. Only fertility is fitted, so registers
that come without a population count too, which `cohortcast backtest` cannot score.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl
from benchmarks.learn.fertility import AGES, FIRST_YEAR, Pool, read_pool
from threadpoolctl import threadpool_limits

from cohortcast.sim.age_models.registry import age_model_of
from cohortcast.sim.components.fertility import fit_fertility
from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.observations import Observations, Query, within
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.indices.process import fit_process
from cohortcast.sim.spec.components.fertility import SexRatioSpec
from cohortcast.sim.spec.files import load_spec
from cohortcast.sim.spec.schema import Spec

HORIZONS = (5, 10, 15, 20)
JUMP_OFFS = (1990, 2000, 2010)


def forecast(spec: Spec, pool: Pool, area: int, jump_off: int) -> Floats:
    """Rates [age, year, trajectory]."""
    rates, women = (one[: jump_off - FIRST_YEAR, area] for one in (pool.rates, pool.women))
    years, ages = np.indices(rates.shape).reshape(2, -1)
    columns = {"asfr": rates.ravel(), "exposure": women.ravel(), "source": "pool"}
    frame = pl.DataFrame({"year": FIRST_YEAR + years, "age": AGES[ages], **columns}).drop_nans()

    def fetch(query: Query) -> pl.DataFrame:
        return within(frame, query.window)

    past, streams = Observations("AREA", jump_off, fetch), Streams(jump_off, pool.geos[area], 0)
    fertility, horizon = fit_fertility(spec.fertility, SexRatioSpec(), past), max(HORIZONS) + 1
    paths = {}
    for index in fertility.factors.indices:
        own = age_model_of(spec.fertility).index_spec(index.name)
        own = own.model_copy(update={"parameter_uncertainty": spec.parameter_uncertainty})
        shocks = streams.annual_shocks(index.full_name, 0, horizon)
        paths[index.full_name] = fit_process(index, own, None, lambda *_, **__: None).simulate(
            shocks, streams
        )
    return fertility.simulate(paths, streams, horizon).rates[:, 0]


def scores(simulated: Floats, observed: Floats) -> Iterator[tuple[str, float]]:
    """`simulated` is [age, trajectory]."""
    totals, total = simulated.sum(axis=0), observed.sum()
    lowest, lower, median, upper, highest = np.quantile(totals, [0.025, 0.1, 0.5, 0.9, 0.975])
    yield "tfr_80", lower <= total <= upper
    yield "tfr_95", lowest <= total <= highest
    yield "tfr_score", (upper - lower + 10 * max(lower - total, total - upper, 0)) / total
    yield "tfr_error", abs(median / total - 1)
    yield "tfr_bias", median / total - 1
    mean_age = AGES @ observed / total
    lower, median, upper = np.quantile(AGES @ simulated / totals, [0.1, 0.5, 0.9])
    yield "age_80", lower <= mean_age <= upper
    yield "age_error", abs(median - mean_age)
    yield "misplaced", np.abs((simulated / totals).mean(axis=1) - observed / total).sum() / 2
    common = (AGES >= 20) & (AGES < 40)
    lower, upper = np.quantile(simulated[common], [0.1, 0.9], axis=1)
    yield "rates_80", np.mean((lower <= observed[common]) & (observed[common] <= upper))


def cases(model: str, pool: Pool) -> Iterator[dict[str, object]]:
    spec, is_known = load_spec(model), np.isfinite(pool.history.totals)
    for area, is_register in enumerate(pool.is_register):
        for jump_off in JUMP_OFFS:
            at = jump_off - FIRST_YEAR
            if not is_known[at - 1, area]:
                continue
            simulated = forecast(spec, pool, area, jump_off)
            for horizon in HORIZONS:
                if at + horizon < len(is_known) and is_known[at + horizon, area]:
                    scored = scores(simulated[:, horizon], pool.rates[at + horizon, area])
                    yield {
                        "data": "registers" if is_register else "UN",
                        "model": model,
                        **{name: float(value) for name, value in scored},
                    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("world", type=Path)
    parser.add_argument("rich", type=Path)
    parser.add_argument("models", nargs="*", default=["default", "default-2026"])
    arguments = parser.parse_args()
    pool = read_pool(arguments.world, arguments.rich)
    with threadpool_limits(1), pl.Config(tbl_cols=-1, tbl_width_chars=200, float_precision=3):
        scored = pl.DataFrame([case for model in arguments.models for case in cases(model, pool)])
        print(
            scored.group_by("data", "model")
            .agg(pl.all().mean(), cases=pl.len())
            .sort("data", "model")
        )


if __name__ == "__main__":
    main()
