"""What was fitted: parameters, loadings, residuals, diagnostics and correlations."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.factors import Factors
from cohortcast.sim.core.grid import Labels, grid
from cohortcast.sim.engine.model import MortalityModel
from cohortcast.sim.indices.diagnostics import diagnose

LONGEST_MATURITY = 100


def fit_frames(model: MortalityModel) -> Iterator[tuple[str, pl.DataFrame]]:
    yield "parameters", _parameters(model)
    yield "index_history", _index_history(model)
    yield "diagnostics", _diagnostics(model)
    yield "shock_correlations", _shock_correlations(model)
    for factors in model.factors:
        yield "loadings", _loadings(factors)
        yield "residuals", _residuals(factors)
    if model.economy:
        coefficients = map(model.economy.market.bond_coefficients, range(1, LONGEST_MATURITY + 1))
        rows = [(at + 1, level, *slopes) for at, (level, slopes) in enumerate(coefficients)]
        yield "bond_coefficients", _rows(rows, "maturity intercept slope_1 slope_2")


def _rows(rows: list[tuple[object, ...]], columns: str) -> pl.DataFrame:
    return pl.DataFrame(rows, columns.split(), orient="row", infer_schema_length=None).fill_nan(
        None
    )


def _parameters(model: MortalityModel) -> pl.DataFrame:
    estimates = [
        (process.index.component, process.index.name, process.estimates())
        for process in model.processes.values()
    ]
    if model.economy:
        estimates += [("economy", *named) for named in model.economy.estimates().items()]
    rows: list[tuple[object, ...]] = [
        (component, series, name, float(estimate.value), estimate.std_error)
        for component, series, named in estimates
        for name, estimate in named.items()
    ]
    return _rows(rows, "component series parameter value std_error")


def _index_history(model: MortalityModel) -> pl.DataFrame:
    indices = (process.index for process in model.processes.values())
    return pl.concat(
        grid({"component": [index.component], "series": [index.name], "year": index.years},
             {"value": index.values})
        for index in indices
    )  # fmt: skip


def _diagnostics(model: MortalityModel) -> pl.DataFrame:
    rows: list[tuple[object, ...]] = [
        (process.index.component, process.index.name, test, lag, float(statistic), float(p_value))
        for process in model.processes.values()
        if process.index.leading
        for test, lag, statistic, p_value in diagnose(process.stationary_series())
    ]
    return _rows(rows, "component series test lag statistic p_value")


def _shock_correlations(model: MortalityModel) -> pl.DataFrame:
    shocks = model.shocks
    rows: list[tuple[object, ...]] = [
        (one, other, shocks.correlation[i, j], shocks.origins.get(frozenset((one, other)), "model"))
        for (i, one), (j, other) in product(enumerate(shocks.names), repeat=2)
    ]
    return _rows(rows, "shock other_shock correlation origin")


def _loadings(factors: Factors) -> pl.DataFrame:
    names, values = ["level", *(index.name for index in factors.indices)], factors.coefficients
    if factors.noise is not None:
        names, values = [*names, "noise"], np.dstack([values, factors.noise])
    frame = _by_cell(factors, values, "series", names, "loading")
    # An index of one sex has no rows for the other.
    return frame.filter((pl.col("loading") != 0).any().over("series", "sex", "nationality"))


def _residuals(factors: Factors) -> pl.DataFrame:
    """Principal components fit exactly, so theirs are the residuals of the leading ones."""
    residuals = factors.residuals
    for at, index in enumerate(factors.indices):
        if not index.leading:
            residuals = residuals + np.multiply.outer(factors.loadings[..., at], index.values)
    return _by_cell(factors, residuals, "year", factors.years, "residual").fill_nan(None)


def _by_cell(
    factors: Factors, values: Floats, axis: str, labels: Labels, name: str
) -> pl.DataFrame:
    """Emigrants count as negative, so that each cell has one row: that of net migration."""
    groups = (
        pl.DataFrame(factors.groups, orient="row").with_row_index("group").cast({"group": pl.Int32})
    )
    axes: dict[str, Labels] = {"age": factors.ages, "group": range(len(groups)), axis: labels}
    sign = pl.when(pl.col("flow") == "emigrants").then(-1).otherwise(1)
    return (
        grid(axes, {name: values})
        .join(groups, on="group", maintain_order="left")
        .group_by(axis, "sex", "age", "nationality", maintain_order=True)
        .agg((sign * pl.col(name)).sum().alias(name))
        .with_columns(component=pl.lit(factors.component))
    )
