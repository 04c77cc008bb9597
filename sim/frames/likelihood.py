"""What a fit by likelihood adds to a run: its scores, cohort effects and deviance residuals."""

from collections.abc import Iterator

import polars as pl

from cohortcast.sim.components.age_range import FittedRange
from cohortcast.sim.components.mortality import Mortality
from cohortcast.sim.core.grid import grid
from cohortcast.sim.indices.base import Estimate

_PARAMETERS = {"series": str, "parameter": str, "value": float, "std_error": float}


def likelihood_frames(mortality: Mortality) -> Iterator[tuple[str, pl.DataFrame]]:
    if not isinstance(mortality, FittedRange):
        return
    for group, effects in zip(mortality.factors.groups, mortality.effects, strict=True):
        fit, process = effects.fit, effects.cohorts
        series = {group.sex: {name: Estimate(own) for name, own in fit.statistics().items()}}
        if process:
            series[effects.name] = process.estimates()
            keys = {"component": ["mortality"], "series": [effects.name]}
            history = grid({**keys, "year": process.index.years}, {"value": process.index.values})
            yield "index_history", history
        rows = [(one, name, *own) for one, named in series.items() for name, own in named.items()]
        parameters = pl.DataFrame(rows, _PARAMETERS, orient="row")
        yield "parameters", parameters.with_columns(component=pl.lit("mortality"))
        cells = {
            "year": fit.structure.cell_years,
            "age": fit.structure.cell_ages,
            "deaths": fit.deaths.observed,
            "expected_deaths": fit.expected,
            "residual": fit.residuals(),
        }
        yield "deviance_residuals", pl.DataFrame(cells).with_columns(sex=pl.lit(group.sex))
