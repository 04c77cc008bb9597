"""The parameters that each trajectory drew."""

from collections.abc import Iterator

import polars as pl

from cohortcast.sim.core.grid import grid
from cohortcast.sim.engine.simulation import Draws


def drawn_parameters(block: Draws, ids: range) -> Iterator[tuple[str, pl.DataFrame]]:
    """Those of the leading indices and of the wage equation. Named streams give them again."""
    model = block.model
    drawn = {
        (process.index.component, process.index.name): process.drawn(block.streams)
        for process in model.processes.values()
        if process.index.leading
    }
    if model.economy:
        drawn["economy", "wages"] = model.economy.drawn_wage_coefficients(block.streams)
    for (component, series), named in drawn.items():
        for name, values in named.items():
            keys = {"component": [component], "series": [series], "parameter": [name]}
            yield "drawn_parameters", grid({**keys, "trajectory": ids}, {"value": values})
