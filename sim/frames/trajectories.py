"""What is kept of a block of trajectories."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from cohortcast.sim.components.mortality import RETIREE_AGE
from cohortcast.sim.core.arrays import BLOCK, SEXES, Floats
from cohortcast.sim.core.grid import Labels, grid
from cohortcast.sim.core.life_table import LifeTable
from cohortcast.sim.engine.simulation import Block, Draws, Simulation
from cohortcast.sim.frames.draws import drawn_parameters
from cohortcast.sim.frames.rates import RateSample
from cohortcast.warehouse.errors import UserError

COMPONENTS = ("fertility", "mortality", "migration")
ISOLATED_TRAJECTORIES = 500


@dataclass(frozen=True)
class BlockOutput:
    trajectories: int
    frames: list[tuple[str, pl.DataFrame]]
    sample: RateSample | None
    negative_rates: int
    reassigned_emigrants: float
    extinct: int
    to_check: Mapping[str, Floats] | None  # of the first block, whole, however few are kept


def simulate_block(
    simulation: Simulation, trajectories: int, with_cells: bool, number: int
) -> BlockOutput:
    """Block `number` of a run with so many `trajectories`."""
    block, first = simulation.block(number), number * BLOCK
    kept = min(trajectories - first, BLOCK)
    retirees = block.mortality.retiree_table()
    indicators = block.indicators(retirees)
    require_finite(indicators, kept, block.model.jump_off)
    ids = range(first + 1, first + BLOCK + 1)
    frames = list(_frames(block, indicators, retirees, ids, with_cells=with_cells))
    if kept < BLOCK:
        frames = [
            (name, rows.filter(pl.col("trajectory") <= trajectories)) for name, rows in frames
        ]
    sampled = min(simulation.model.spec.rate_sample - first, kept)
    return BlockOutput(
        kept,
        frames,
        RateSample.of(block, sampled) if sampled > 0 else None,
        int(block.fertility.negative_rates[:kept].sum()),
        float(block.projection.reassigned_emigrants[:, :kept].sum()),
        int(np.sum(~indicators["population"][:, :kept].all(axis=0))),
        None if number else indicators | {"mothers_mean_age": block.mothers_mean_age()},
    )


def require_finite(indicators: Mapping[str, Floats], kept: int, jump_off: int) -> None:
    """Quantiles would pass over such trajectories, and look sound."""
    for name, values in indicators.items():
        is_finite = np.isfinite(values[:, :kept]).all(axis=1)
        if not is_finite.all() and not name.startswith("median_age"):  # an emptied area has none
            raise UserError(
                f"The model explodes: from {jump_off + is_finite.argmin()}, {name} is no finite "
                "number in some trajectories. Nothing was stored. Check the spec's links, "
                "transforms and pins, or try a shorter horizon."
            )


def _frames(
    block: Block,
    indicators: Mapping[str, Floats],
    retirees: LifeTable,
    ids: range,
    *,
    with_cells: bool,
) -> Iterator[tuple[str, pl.DataFrame]]:
    model, horizon = block.model, block.horizon
    years = range(model.jump_off, model.jump_off + horizon + 1)
    axes: dict[str, Labels] = {"year": years, "trajectory": ids}
    yield "indicators", indicator_frame(block, indicators, ids)
    if with_cells:
        yield "cells", grid({"sex": SEXES, **axes}, _age_columns(block.projection.population))
    if ids[0] <= ISOLATED_TRAJECTORIES:
        for component in COMPONENTS:
            persons, own = block.isolated(component).sum(axis=1), {"component": [component], **axes}
            if with_cells:
                yield "isolated_cells", grid(own, _age_columns(persons))
            else:
                yield "isolated_indicators", grid(own, _size_and_ageing(persons)).fill_nan(None)
    yield from index_frames(block, ids)
    if len(nationalities := model.migration.nationalities) > 1:
        flows = model.migration.by_age_group(
            block.migration, block.projection.population[:, :, :-1]
        )
        paths = flows.sum(axis=(0, 1)).swapaxes(0, 1)
        yield (
            "nationality_paths",
            _lists({"nationality": nationalities, "trajectory": ids}, "path", paths),
        )
    if model.economy:
        survival = _unisex_survival(retirees, block.projection.population[RETIREE_AGE, :, :-1])
        yield "retiree_survival", _lists({**axes, "year": years[:-1]}, "survival", survival)


def indicator_frame(block: Draws, indicators: Mapping[str, Floats], ids: range) -> pl.DataFrame:
    years = range(block.model.jump_off, block.model.jump_off + block.horizon + 1)
    padded = {name: _padded(values, len(years)) for name, values in indicators.items()}
    return grid({"year": years, "trajectory": ids}, padded).fill_nan(None)


def index_frames(block: Draws, ids: range) -> Iterator[tuple[str, pl.DataFrame]]:
    for name, process in block.model.processes.items():
        if process.index.leading:
            keys = {"component": [process.index.component], "series": [process.index.name]}
            yield (
                "index_paths",
                _lists(keys | {"trajectory": ids}, "path", block.paths[name][: block.horizon]),
            )
    yield from drawn_parameters(block, ids)


def _padded(values: Floats, years: int) -> Floats:
    return np.concatenate([values, np.full((years - len(values), BLOCK), np.nan, values.dtype)])


def _size_and_ageing(persons: Floats) -> dict[str, Floats]:
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = persons[65:].sum(axis=0) / persons[20:65].sum(axis=0)
    return {
        "population": persons.sum(axis=0),
        "old_age_ratio": np.nan_to_num(ratio, nan=np.nan, posinf=np.nan),
    }


def _age_columns(population: Floats) -> dict[str, Floats]:
    return {f"age_{age}": persons for age, persons in enumerate(population)}


def _lists(axes: Mapping[str, Labels], name: str, values: Floats) -> pl.DataFrame:
    """The first axis of `values` becomes a list in each row."""
    rows = np.ascontiguousarray(values.reshape(len(values), -1).T, np.float32)
    return grid(axes, {}).hstack([pl.Series(name, rows).cast(pl.List(pl.Float32))])


def _unisex_survival(retirees: LifeTable, persons: Floats) -> Floats:
    shares = (persons + 1e-9) / (persons + 1e-9).sum(axis=0)
    survival: Floats = (retirees.survivors[1:] * shares).sum(axis=1)
    return survival
