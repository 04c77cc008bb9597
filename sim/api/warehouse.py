"""A warehouse file, with a method for each command.

Methods import what is heavy when they are called, so that a quick command starts at once.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack, overload

from cohortcast.sim.api.calls import Location, either, explained, public, several
from cohortcast.sim.api.run import Run, Runs
from cohortcast.sim.api.valuation import Valuation
from cohortcast.warehouse.notation import DEFAULT_DB, Assumed, nested_settings
from cohortcast.warehouse.outputs.notebook import fitting_progress
from cohortcast.warehouse.progress import Progress

if TYPE_CHECKING:
    import polars as pl

    from cohortcast.sim.jobs.backtest import Result
    from cohortcast.sim.jobs.region_backtest import RegionResult
    from cohortcast.warehouse.downloads.client import Listener
    from cohortcast.warehouse.outputs.export import Exported
    from cohortcast.warehouse.outputs.listing import Listing
    from cohortcast.warehouse.outputs.query import Answer
    from cohortcast.warehouse.outputs.status import Status
    from cohortcast.warehouse.policies.effects import Effect, Policies
    from cohortcast.warehouse.reading.frames import Frame
    from cohortcast.warehouse.reading.hints import Columns
    from cohortcast.warehouse.refresh import Refresh

Settings = Mapping[str, Any] | Sequence[Mapping[str, Any]]
RunNames = str | Run | Iterable[str | Run] | None
Parameters = Sequence[object] | Mapping[str, object] | None


class SimulateOptions(TypedDict, total=False):
    model: Location
    only: str | None
    by: str | None
    residents: Mapping[str, Mapping[int, float]] | None
    jump_off: int | None
    horizon: int | None
    to: int | None
    trajectories: int | None
    central: bool
    label: str
    assumptions: Location | pl.DataFrame | None
    seed: int
    run: str | None
    replace: bool
    settings: Settings | None
    assume: Assumed | None
    summaries_only: bool
    scheduler: str | None


class BacktestOptions(TypedDict, total=False):
    all: bool
    model: Location | Iterable[Location]
    only: str | None
    jump_off: int | Iterable[int] | None
    horizon: int
    trajectories: int
    seed: int
    every: int
    scheduler: str | None


class Warehouse:
    """The DuckDB file at `path`, which `refresh` or `demo` creates. No lock outlasts a call.

    A mistake in a request raises `cohortcast.UserError`. Progress is shown in a notebook or a
    terminal, unless `progress` is given to do so in another way.
    """

    def __init__(self, path: Location = DEFAULT_DB, progress: Progress | None = None):
        self.path = Path(path).expanduser()
        self.progress = progress or fitting_progress

    def __repr__(self) -> str:
        return f"Warehouse({str(self.path)!r})"

    @public
    def demo(self) -> tuple[Run, Path]:
        """Forecast the synthetic country DEMO. Returns the run `demo` and the report on it."""
        from cohortcast.sim.jobs.demo import demo

        name, page = demo(self.path, self.progress)
        return Run(self, name), page

    @public
    def download(
        self,
        source: str,
        areas: str | Iterable[str],
        *,
        to: Location = "downloads",
        also: str | Iterable[str] = (),
        timeout: float = 300,
        listener: Listener | None = None,
    ) -> Path:
        """Save a publisher's files unchanged in the folder `to`, which is returned.

        `also` adds Eurostat's slow tables: "citizenship", "regions" or both.
        """
        from cohortcast.warehouse.downloads import download
        from cohortcast.warehouse.terminal.loading import Downloads

        listener = listener or Downloads(self.progress)
        download(source, several(areas), Path(to), timeout, listener, several(also))
        return Path(to)

    @public
    def refresh(
        self,
        *paths: Location | Iterable[Location] | Frame,
        geo: str | None = None,
        measure: str | None = None,
        sex: str | None = None,
        year: int | None = None,
        date: str | None = None,
        scale: float | None = None,
        column: Columns | None = None,
        dry_run: bool = False,
    ) -> Refresh:
        """Load files, folders, archives or frames, then build and test the tables and views.

        The options say what a table does not say itself: `date` is "start", "mid" or "end", and
        `column` gives headers by role, as in `{"age": "Alder"}`. The result lists what was loaded,
        what was skipped and why, and the warnings. A dry run gives that list and changes nothing.
        """
        from cohortcast.warehouse.reading.frames import is_frame
        from cohortcast.warehouse.refresh import refresh

        named: list[Any] = [
            table for given in paths for table in ([given] if is_frame(given) else several(given))
        ]
        tables = [table if is_frame(table) else Path(table).expanduser() for table in named]
        said = {"measure": measure, "sex": sex, "year": year, "date": date, "scale": scale}
        return refresh(
            self.path, tables, geo, self.progress, dry_run=dry_run, column=column, **said
        )

    @public
    def status(self, *areas: str) -> Status:
        """What is loaded, from which sources, and which models it supports."""
        from cohortcast.sim.jobs.support import supported_models
        from cohortcast.warehouse.outputs.status import read_status

        return read_status(self.path, areas, supported_models)

    @public
    def models(self) -> pl.DataFrame:
        """The bundled models, each with its description."""
        import polars as pl

        from cohortcast.sim.spec.files import bundled_models, load_spec

        names = bundled_models()
        return pl.DataFrame(
            {"model": names, "description": [load_spec(name).description for name in names]}
        )

    @public
    def spec(self, model: str) -> str:
        """The text of a model's spec, as a start for one of your own."""
        from cohortcast.sim.spec.files import spec_file

        return spec_file(model).read_text(encoding="utf-8")

    @overload
    def simulate(self, areas: str, **options: Unpack[SimulateOptions]) -> Run: ...

    @overload
    def simulate(
        self,
        areas: list[str] | tuple[str, ...],
        *,
        all: bool = False,
        **options: Unpack[SimulateOptions],
    ) -> Runs: ...

    @overload
    def simulate(self, *, all: Literal[True], **options: Unpack[SimulateOptions]) -> Runs: ...

    @public
    def simulate(
        self,
        areas: str | Sequence[str] = (),
        *,
        all: bool = False,
        model: Location = "default",
        only: str | None = None,
        by: str | None = None,
        residents: Mapping[str, Mapping[int, float]] | None = None,
        jump_off: int | None = None,
        horizon: int | None = None,
        to: int | None = None,
        trajectories: int | None = None,
        central: bool = False,
        seed: int = 1,
        run: str | None = None,
        label: str = "",
        replace: bool = False,
        settings: Settings | None = None,
        assume: Assumed | None = None,
        assumptions: Location | pl.DataFrame | None = None,
        summaries_only: bool = False,
        scheduler: str | None = None,
    ) -> Run | Runs:
        """Fit a model, simulate and store the result: a run for an area, or a list for several.

        It has 10,000 trajectories over 50 years unless you say otherwise. `settings` changes keys
        of the spec, as in `{"mortality.window": 30}`. `assume` fixes an indicator or moves its
        median, as in `{"net_migrants": 0, "tfr": {2040: 1.8}}`, and `assumptions` is a table of
        future years. With `all`, areas that fail are named in the list's `failures`.
        `only="mortality"` forecasts death rates alone, from nothing but deaths and exposures.
        `by="state"` also forecasts the regions of that division, and `residents` gives some of them
        more people by a year, as in `{"DEU-BE": {2035: 5000}}`.
        """
        from cohortcast.sim.jobs.all_areas import simulate_all
        from cohortcast.sim.jobs.simulate import Request, simulate

        either(areas=several(areas), all=all)
        either(horizon=horizon, to=to, is_needed=False)
        steps = [settings] if isinstance(settings, Mapping) else settings or []
        steps = [{"only": only}, *steps] if only else steps
        if trajectories is None:
            trajectories = 1 if central else Request.trajectories
        request = Request(
            several(areas), str(model), jump_off, Request.horizon if horizon is None else horizon,
            trajectories, seed, run, replace,
            [table for step in steps for table in nested_settings(step)],
            assume or {}, summaries_only, scheduler, to, central, label, *_table(assumptions),
            by=by, residents=residents or {},
        )  # fmt: skip
        if all:
            tally = simulate_all(self.path, request, self.progress)
            return Runs(self, tally.runs, tally.failures)
        runs = Runs(self, simulate(self.path, request, self.progress))
        return runs[0] if isinstance(areas, str) else runs

    @public
    def repeat(
        self,
        name: str | Run,
        *,
        run: str | None = None,
        trajectories: int | None = None,
        summaries_only: bool = False,
    ) -> Run:
        """Simulate a run again, as the new `run`, from the spec and observations stored with it."""
        from cohortcast.sim.jobs.simulate import repeat

        [original] = _names(name)
        [new] = repeat(self.path, original, run, trajectories, summaries_only, self.progress)
        return Run(self, new)

    @public
    def value(
        self,
        run: str | Run,
        members: Location | pl.DataFrame,
        *,
        name: str = "fund",
        rate: float | None = None,
        curve: Location | pl.DataFrame | None = None,
        factor: float | Location | pl.DataFrame = 1.0,
        experience: Location | pl.DataFrame | None = None,
        age_gap: int = 3,
        replace: bool = False,
    ) -> Valuation:
        """Value a fund's `members` under a run, and store the result as the portfolio `name`.

        Payments are discounted at a flat `rate`, on a `curve`, or else on the run's own yields.
        `factor` multiplies the area's death rates, and the fund's `experience` corrects that.
        Men are `age_gap` years older than their partners.
        """
        from cohortcast.sim.jobs.value import Request, value

        [run] = _names(run)
        request = Request(run, members, name, rate, curve, factor, experience, age_gap, replace)
        value(self.path, request, self.progress)
        return Valuation(self, run, name)

    @public
    def cohorts(
        self,
        run: str | Run,
        *,
        rate: float | Iterable[float] | None = None,
        birth_year: int | Iterable[int] | None = None,
    ) -> None:
        """Work out a run's cohort figures anew, with annuity factors at each further `rate`.

        The cohorts of `birth_year` also get their survival in every trajectory.
        """
        from cohortcast.sim.jobs.cohorts import cohorts

        with self.progress("Following the cohorts", None):
            cohorts(self.path, _names(run)[0], several(rate), several(birth_year))

    @overload
    def backtest(
        self,
        areas: str | Iterable[str] = (),
        *,
        by: None = None,
        **options: Unpack[BacktestOptions],
    ) -> Result: ...

    @overload
    def backtest(
        self, areas: str | Iterable[str], *, by: str, **options: Unpack[BacktestOptions]
    ) -> RegionResult: ...

    @public
    def backtest(
        self,
        areas: str | Iterable[str] = (),
        *,
        all: bool = False,
        model: Location | Iterable[Location] = "default",
        only: str | None = None,
        by: str | None = None,
        jump_off: int | Iterable[int] | None = None,
        horizon: int = 20,
        trajectories: int = 1000,
        seed: int = 1,
        every: int = 1,
        scheduler: str | None = None,
    ) -> Result | RegionResult:
        """Forecast from past years with one or more models, and score the forecasts.

        The result has the league table as `league.by_model` and `league.by_indicator`, and names
        the fits that failed in `failures`. `only="mortality"` scores death rates and annuities.
        With `by`, the regions of that division are scored instead, in the result's `scores`.
        """
        from cohortcast.sim.jobs.backtest import Request, backtest
        from cohortcast.sim.jobs.region_backtest import backtest_regions

        either(areas=(names := several(areas)), all=all)
        request = Request(
            names or None, list(map(str, several(model))), several(jump_off),
            horizon, trajectories, seed, every, scheduler, only,
        )  # fmt: skip
        if by is not None:
            return backtest_regions(self.path, request, by, self.progress)
        return backtest(self.path, request, self.progress)

    def query(
        self, sql: str, parameters: Parameters = None, *, write: bool = False
    ) -> pl.DataFrame:
        """The result of the last statement of `sql`, which takes `parameters` for ? or $name.

        Nothing can be changed without `write`. With it, all statements succeed or none.
        """
        import polars as pl

        with self.execute(sql, parameters, write=write) as answer:
            return pl.DataFrame(None if answer.rows is None else answer.rows.to_arrow_table())

    @contextmanager
    def execute(
        self, sql: str, parameters: Parameters = None, *, write: bool = False
    ) -> Iterator[Answer]:
        """As `query`, for a result too large to hold: its `rows` are a lazy DuckDB relation."""
        from cohortcast.warehouse.outputs.query import run_query

        with explained(), run_query(self.path, sql, parameters, write=write) as answer:
            yield answer

    @public
    def policy_add(
        self,
        name: str,
        *,
        rule: str,
        geo: str | None = None,
        replace: bool = False,
        run: str | Run | None = None,
        **settings: object,
    ) -> Effect:
        """Store a pension policy, and return its effect in `run` or in the area's latest run.

        The `settings` are columns of pension_policies, as in `premium_cap="22%"` or
        `retirement_age_by_cohort={1970: 67.5, 1980: 68}`.
        """
        from cohortcast.warehouse.policies.editing import add_policy

        return add_policy(self.path, name, rule, geo, settings, *_names(run), replace=replace)

    @public
    def policy_list(self, run: str | Run | None = None) -> Policies:
        """The policies, with their medians at the end of `run` or of the latest run."""
        from cohortcast.warehouse.policies.effects import list_policies

        return list_policies(self.path, *_names(run))

    @public
    def policy_remove(self, name: str, *, geo: str | None = None) -> str:
        """Remove a policy of your own. Returns a sentence that says what was removed."""
        from cohortcast.warehouse.policies.editing import remove_policy

        return remove_policy(self.path, name, geo)

    @public
    def report(
        self,
        runs: RunNames = None,
        output: Location = "report.html",
        *,
        title: str = "",
        credit: str = "",
        geojson: Location | None = None,
    ) -> list[str]:
        """Write one HTML page on `runs`, or on the latest run. Returns the runs' names."""
        from cohortcast.warehouse.report import write_report

        with self.progress("Writing the report", None):
            return write_report(
                self.path, _names(runs), output, title=title, credit=credit, geojson=geojson
            )

    @public
    def export(
        self,
        runs: RunNames = None,
        *,
        output: Location,
        format: str | None = None,
        table: str | Iterable[str] | None = None,
    ) -> Exported:
        """Write summaries and observations as plain tables: duckdb, parquet, csv or xlsx."""
        from cohortcast.warehouse.outputs.export import export

        return export(self.path, Path(output), _names(runs), format, several(table), self.progress)

    @public
    def dashboard(
        self, output: Location = "superset.zip", *, server_path: Location | None = None
    ) -> str:
        """Write a dashboard to import into Superset, and return the path that it will read."""
        from cohortcast.warehouse.outputs.dashboard import write_dashboard

        return write_dashboard(self.path, Path(output).expanduser(), server_path)

    def runs(self) -> pl.DataFrame:
        """The stored runs, oldest first."""
        return self.list_runs().frame()

    @public
    def list_runs(self) -> Listing:
        """As `runs`, in plain Python values."""
        from cohortcast.warehouse.outputs.runs import list_runs

        return list_runs(self.path)

    @public
    def run(self, name: str) -> Run:
        """The stored run of this name."""
        from cohortcast.warehouse.file import reading
        from cohortcast.warehouse.file.runs import require_runs

        with reading(self.path) as connection:
            require_runs(connection, [name])
        return Run(self, name)

    @public
    def drop(self, *runs: RunNames) -> None:
        """Remove these runs, or none of them if one is not stored."""
        from cohortcast.warehouse.file import writing
        from cohortcast.warehouse.file.runs import drop_runs

        with writing(self.path) as connection:
            drop_runs(connection, [name for given in runs for name in _names(given)])

    @public
    def rename(self, run: str | Run, new_name: str) -> Run:
        """Give a stored run another name."""
        from cohortcast.warehouse.file import writing
        from cohortcast.warehouse.file.runs import rename_run

        with writing(self.path) as connection:
            rename_run(connection, _names(run)[0], new_name)
        return Run(self, new_name)

    @public
    def copy(self, name: str | Run, to: Location, *, run: str | None = None) -> Run:
        """Copy a run into the warehouse `to`, under its own name or as `run`."""
        from cohortcast.warehouse.file.transfer import copy_run

        [original], target = _names(name), Warehouse(to, self.progress)
        with self.progress("Copying", None):
            copy_run(self.path, original, target.path, run or original)
        return Run(target, run or original)

    @public
    def compact(self) -> tuple[int, int]:
        """Give the space of dropped runs back to the disk. Returns the bytes before and after."""
        from cohortcast.warehouse.file.compact import compact

        with self.progress("Compacting", None):
            return compact(self.path)

    @public
    def lineage(self, output: Location = "lineage.html") -> Path:
        """Write dbt's documentation of every model as one static page, and return its path."""
        from cohortcast.warehouse.build.lineage import write_lineage

        with self.progress("Documenting the models", None):
            write_lineage(self.path, Path(output))
        return Path(output).resolve()

    @public
    def init_dbt(self, folder: Location) -> Path:
        """Start a dbt project whose sources are the public views, and return its folder."""
        from cohortcast.warehouse.build.own_project import write_project

        return write_project(self.path, Path(folder).expanduser())


def _table(
    assumptions: Location | pl.DataFrame | None,
) -> tuple[str, pl.DataFrame | None, list[str]]:
    """The name and the rows of a table of assumptions, and what its reader warns of."""
    if assumptions is None:
        return "", None, []
    from cohortcast.warehouse.reading.assumptions import read_assumptions

    warnings: list[str] = []
    if isinstance(assumptions, str | os.PathLike):
        path = Path(assumptions).expanduser()
        return path.name, read_assumptions(path, warnings), warnings
    return "a data frame", read_assumptions(assumptions, warnings), warnings


def _names(runs: RunNames) -> list[str]:
    return [run.name if isinstance(run, Run) else str(run) for run in several(runs)]
