"""A stored valuation, as frames and a summary."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from cohortcast.sim.api.calls import public

if TYPE_CHECKING:
    import polars as pl

    from cohortcast.sim.api.warehouse import Warehouse
    from cohortcast.warehouse.outputs.summary import RunSummary


@dataclass(frozen=True)
class Valuation:
    """A portfolio's name under a run. Each method reads the file anew."""

    warehouse: Warehouse
    run: str
    name: str

    def quantiles(self) -> pl.DataFrame:
        """One row: the present value's summary, its 99.5% quantile and its shocked value."""
        return self._rows("liability_quantiles")

    def trajectories(self) -> pl.DataFrame:
        """A row per trajectory, with its present value."""
        return self._rows("liability_trajectories")

    def risks(self) -> pl.DataFrame:
        """A row per risk, with its standard deviation and its margin."""
        return self._rows("liability_risks")

    def cash_flows(self) -> pl.DataFrame:
        """A row per year, with the mean, the median and the bounds of the intervals."""
        return self._rows("cash_flow_quantiles")

    @public
    def summary(self) -> RunSummary:
        """The figures and the notes that `value` prints."""
        from cohortcast.warehouse.file import reading
        from cohortcast.warehouse.outputs.valuations import summarise_valuation

        with reading(self.warehouse.path) as connection:
            return summarise_valuation(connection, self.run, self.name)

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()

    def _rows(self, view: str) -> pl.DataFrame:
        sql = f"from {view} where run = ? and portfolio = ? order by all"
        return self.warehouse.query(sql, [self.run, self.name]).drop("run", "portfolio")
