"""Score mortality alone against what was later observed, in the countries that are not set aside.

    python -m benchmarks.mortality_record hmd.duckdb world.duckdb [--model SPEC ...]

It needs no population, so it reaches further back than `cohortcast backtest`. It leaves out the
chance that a whole run adds in small areas. The warehouses are those of benchmarks/learn/mortality.
"""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl
from benchmarks.set_aside import is_set_aside
from threadpoolctl import threadpool_limits

from cohortcast.sim.components.mortality import fit_mortality
from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.life_table import LifeTable
from cohortcast.sim.core.observations import Observations, within
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.core.surface import Surface
from cohortcast.sim.indices.process import fit_process
from cohortcast.sim.spec.components.mortality import MortalitySpec
from cohortcast.sim.spec.files import load_spec
from cohortcast.warehouse.file import reading

AGE_GROUP_STARTS = [0, 1, 15, 30, 45, 60, 75, 90, 100]
FEWEST_YEARS = 10  # before a jump-off
RICH = ["CZE", "DNK", "ESP", "FRA", "GBR-EW", "NOR", "USA"]
LONG = [*RICH, "BEL", "CHE", "DEU-E", "DEU-W", "FIN", "IRL"]


class Trial(NamedTuple):
    areas: Sequence[str] | None  # of the HMD; None for the UN's countries
    jump_offs: Sequence[int]
    horizons: Sequence[int]


TRIALS = {
    "world": Trial(None, [1990, 2000, 2010], [5, 10, 15, 20]),
    "rich": Trial(RICH, [1990, 1995, 2000, 2005], [5, 10, 15, 20]),
    "recent": Trial(RICH, [2010, 2015], range(1, 10)),
    "long": Trial(LONG, range(1900, 2000, 10), [30, 40, 50]),
    "early": Trial(LONG, range(1850, 1900, 10), [30, 40, 50]),
}


def read(db: Path, areas: Sequence[str] | None) -> dict[str, pl.DataFrame]:
    sql = "select geo, year, sex, age, asmr as rate, deaths, exposure from mortality_rates"
    with reading(db, allow_older=True) as connection:
        frame = pl.DataFrame(connection.sql(sql).to_arrow_table()).drop_nulls("rate")
    frames = {geo: own for (geo,), own in frame.partition_by("geo", as_dict=True).items()}
    return {geo: frames[geo] for geo in areas or sorted(frames) if not is_set_aside(geo)}


def forecast(
    spec: MortalitySpec, geo: str, known: pl.DataFrame, jump_off: int, years: int
) -> Floats:
    past = Observations(geo, jump_off, lambda query: within(known, query.window))
    mortality, streams, paths = fit_mortality(spec, past), Streams(jump_off, geo, 0), {}
    for index in mortality.factors.indices:
        own = spec.indices.get(index.name, spec.index)
        own = own.model_copy(update={"parameter_uncertainty": True})
        process = fit_process(index, own, None, lambda *_, **__: None)
        shocks = streams.annual_shocks(index.full_name, 0, years)
        paths[index.full_name] = process.simulate(shocks, streams)
    return mortality.modelled(paths, streams, slice(0, years), 0)


def scores(rates: Floats, observed: Floats, exposures: Floats) -> dict[str, Floats]:
    """Each is [sex, year]. Those of life expectancy are as in the view backtest_cases."""
    e0, truth = (LifeTable.from_rates(one).expectancy[0] for one in (rates, observed))
    lowest, lower, median, upper, highest = np.quantile(e0, [0.025, 0.1, 0.5, 0.9, 0.975], axis=-1)
    miss = np.maximum(np.maximum(lower - truth, truth - upper), 0)
    expected, deaths = (
        np.add.reduceat(one * exposures, AGE_GROUP_STARTS)[:-1] + 0.5
        for one in (np.median(rates, axis=-1), observed)
    )
    return {
        "inside_80": miss == 0,
        "inside_95": (lowest <= truth) & (truth <= highest),
        "interval_score": (upper - lower + 10 * miss) / truth,
        "bias": median / truth - 1,
        "error": np.abs(median / truth - 1),
        "error_by_age": np.abs(np.log(expected / deaths)).mean(axis=0),
    }


def cases(
    spec: MortalitySpec, trial: Trial, geo: str, frame: pl.DataFrame
) -> Iterator[pl.DataFrame]:
    rates, exposures = (Surface.from_frame(frame, name) for name in ("rate", "exposure"))
    for jump_off in trial.jump_offs:
        years = np.intersect1d(jump_off + np.array(trial.horizons), rates.years)
        if len(years) and np.isin(jump_off - 1 - np.arange(FEWEST_YEARS), rates.years).all():
            known, ahead = frame.filter(pl.col("year") < jump_off), years - jump_off
            simulated = forecast(spec, geo, known, jump_off, ahead[-1] + 1)[:, :, ahead]
            own = scores(simulated, rates.in_years(years).values, exposures.in_years(years).values)
            yield pl.DataFrame({name: values.ravel() for name, values in own.items()})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("hmd", type=Path)
    parser.add_argument("world", type=Path)
    parser.add_argument("--model", action="append", help="default and default-2026 unless given")
    arguments = parser.parse_args()
    for name, trial in TRIALS.items():
        frames = read(arguments.hmd if trial.areas else arguments.world, trial.areas)
        for model in arguments.model or ["default", "default-2026"]:
            spec = load_spec(model).mortality
            table = pl.concat(one for area in frames.items() for one in cases(spec, trial, *area))
            means = (
                f"{score} {value:.1%}" for score, value in table.mean().row(0, named=True).items()
            )
            print(f"{name}, {model}: {len(table)} cases", *means, sep=", ", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
