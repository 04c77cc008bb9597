"""A stored run, as frames, charts and a summary."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from cohortcast.sim.api.calls import public

if TYPE_CHECKING:
    import altair as alt
    import polars as pl

    from cohortcast.sim.api.warehouse import Warehouse
    from cohortcast.warehouse.outputs.listing import Listing
    from cohortcast.warehouse.outputs.summary import RunSummary


@dataclass(frozen=True)
class Run:
    """A run's name in its warehouse. Each method reads the file anew.

    An `indicator` is a column of the view `indicator_trajectories`, such as `population`, `tfr`
    or `old_age_ratio`.
    """

    warehouse: Warehouse
    name: str

    @public
    def quantiles(self, indicator: str) -> pl.DataFrame:
        """A row per year, with the mean, the median and the bounds of the intervals."""
        from cohortcast.warehouse.outputs import series

        return series.quantiles(self.warehouse.path, self.name, indicator)

    @public
    def trajectories(self, *indicators: str) -> pl.DataFrame:
        """A row per trajectory and year, with a column for each of `indicators`, or for all."""
        from cohortcast.warehouse.outputs import series

        return series.trajectories(self.warehouse.path, self.name, indicators)

    @public
    def regions(self) -> pl.DataFrame:
        """Of a run made with `by`: a row per region, with its name and the data that it had."""
        from cohortcast.warehouse.outputs import regions

        return regions.regions(self.warehouse.path, self.name)

    @public
    def region_quantiles(self, indicator: str) -> pl.DataFrame:
        """As `quantiles`, for each region and a column of the view `region_trajectories`."""
        from cohortcast.warehouse.outputs import regions

        return regions.quantiles(self.warehouse.path, self.name, indicator)

    @public
    def region_trajectories(self, *indicators: str) -> pl.DataFrame:
        """As `trajectories`, for each region."""
        from cohortcast.warehouse.outputs import regions

        return regions.trajectories(self.warehouse.path, self.name, indicators)

    @public
    def chart(self, indicator: str) -> alt.LayerChart:
        """The observed past, and the forecast's median within its 80% and 95% intervals."""
        from cohortcast.warehouse.outputs.fan import fan_chart

        return fan_chart(self.warehouse.path, self.name, indicator)

    @public
    def summary(self) -> RunSummary:
        """The headline figures and the notes that `simulate` prints."""
        from cohortcast.warehouse.file import reading
        from cohortcast.warehouse.outputs.summary import summarise_run

        with reading(self.warehouse.path) as connection:
            return summarise_run(connection, self.name)

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()


class Runs(list[Run]):
    """The runs of one call, and by area why there are no others."""

    def __init__(
        self, warehouse: Warehouse, names: Iterable[str], failures: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(Run(warehouse, name) for name in names)
        self.warehouse, self.failures = warehouse, dict(failures or {})

    @public
    def overview(self) -> Listing:
        """A row of headline figures for each run; its `frame()` is a Polars frame."""
        from cohortcast.warehouse.outputs.runs import overview

        return overview(self.warehouse.path, [run.name for run in self])

    def _repr_html_(self) -> str:
        from cohortcast.warehouse.outputs.notebook import html_list

        failures = html_list(f"{area}: {cause}" for area, cause in self.failures.items())
        return self.overview()._repr_html_() + failures
