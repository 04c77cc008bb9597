"""Which process for migration's first principal component forecasts other countries best.

    python scripts/migration_processes.py WAREHOUSE

It prints the table of docs/methods/papers/vanella.md, and changes nothing.
"""

import sys
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from cohortcast.sim.age_models.linear import Term
from cohortcast.sim.age_models.principal_components import principal_components
from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.core.factors import Index
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.core.surface import Surface
from cohortcast.sim.indices.process import fit_process
from cohortcast.sim.spec.files import load_spec
from cohortcast.sim.spec.index import IndexSpec
from cohortcast.warehouse.file import reading

AREAS = ("CZE", "DNK", "ESP", "FRA", "GBR-EW", "NLD", "NOR", "SWE", "USA")
FIRST_YEAR, LAST_JUMP_OFF, WINDOWS, HORIZONS = 1950, 2010, (18, 28), range(5, 31, 5)
FLOWS = "select year, sex, age, net_migrants from residual_migration where geo = ? and year >= ?"
PERSONS = "select year, sum(persons) from population where geo = ? group by year"

MIGRATION = load_spec("vanella-deschermeier-2020").migration
BUNDLED = MIGRATION.indices["pc1"]
PAPER = IndexSpec(process="arima", trend="linear", cycle=True)
CANDIDATES: dict[str, tuple[IndexSpec, dict[str, Any]]] = {
    "the paper's line, cycle and ARIMA": (PAPER, {}),
    "the same, damped": (PAPER, {"damping": 0.5}),
    "the same with a noisy walk": (PAPER, {"damping": 0.5, "process": "noisy_walk"}),
    "bundled": (BUNDLED, {}),
    "undamped": (BUNDLED, {"damping": 1}),
    "damped by 0.8": (BUNDLED, {"damping": 0.8}),
    "least-squares line": (BUNDLED, {"robust": False}),
    "with the cycle": (BUNDLED, {"cycle": True}),
    "no line": (BUNDLED, {"trend": "none"}),
    "no drawn parameters": (BUNDLED, {"parameter_uncertainty": False}),
    "ar1 by least squares": (BUNDLED, {"estimator": "ols"}),
    "ar1 pinned to 0.8": (BUNDLED, {"pin": {"ar1": 0.8}}),
}


def simulated(term: Term, years: Ints, spec: IndexSpec, streams: Streams) -> Floats:
    """What one component adds to total net migration [year, trajectory]."""
    index = Index("migration", term.name, years, term.index)
    process = fit_process(index, spec, None, lambda *_, **__: None)
    paths = process.simulate(streams.normal(term.name, HORIZONS[-1]), streams)
    return np.asarray(term.loading.sum() * paths)


def scores(errors: Floats) -> dict[str, float]:
    errors, count = np.sort(errors), len(errors)
    spread = (2 * np.arange(count) + 1 - count) @ errors / count**2
    below = np.mean(errors < 0)
    return {
        "crps": float(np.abs(errors).mean() - spread),
        "inside_80": float(0.1 < below < 0.9),
        "inside_95": float(0.025 < below < 0.975),
    }


def cases(geo: str, flows: Surface, persons: dict[int, float]) -> Iterator[dict[str, Any]]:
    """Mean net migration up to each horizon, which is what moves the population."""
    totals = dict(zip(flows.years.tolist(), flows.values.sum(axis=(0, 1)), strict=True))
    for window in WINDOWS:
        for jump_off in range(FIRST_YEAR + window + 2, LAST_JUMP_OFF + 1, 5):
            past = flows.in_years(np.arange(jump_off - window, jump_off))
            level, (first, *others) = principal_components(past.values, leading=2)
            streams = Streams(1, geo, jump_off)
            truth = [totals.get(jump_off + ahead, np.nan) for ahead in range(HORIZONS[-1])]
            rest = level.sum() - np.array(truth)[:, None]
            for term in others:
                spec = MIGRATION.indices.get(term.name, MIGRATION.index)
                rest = rest + simulated(term, past.years, spec, streams)
            errors = {
                name: (rest + simulated(first, past.years, base.model_copy(update=own), streams))
                for name, (base, own) in CANDIDATES.items()
            }
            for name, horizon in product(CANDIDATES, HORIZONS):
                mean = 1000 * errors[name][:horizon].mean(axis=0) / persons[jump_off]
                if np.isfinite(mean).all():
                    yield {"process": name, **scores(mean)}


def main(db: Path) -> None:
    rows: list[dict[str, Any]] = []
    with reading(db) as connection:
        for geo in AREAS:
            frame = pl.DataFrame(connection.sql(FLOWS, params=[geo, FIRST_YEAR]).to_arrow_table())
            flows = Surface.from_frame(frame, "net_migrants").folded(0, MIGRATION.max_age)
            rows += cases(geo, flows, dict(connection.execute(PERSONS, [geo]).fetchall()))
    table = pl.DataFrame(rows).group_by("process", maintain_order=True)
    with pl.Config(tbl_rows=-1, fmt_str_lengths=40, float_precision=3):
        print(table.agg(pl.all().mean(), cases=pl.len()))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
