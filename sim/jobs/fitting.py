"""A request for a forecast, and the run that it asks for: fitted, but not yet simulated."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import polars as pl

from cohortcast.sim.core.observations import Observations
from cohortcast.sim.core.surface import year_ranges
from cohortcast.sim.engine.assumed_table import TOPIC, AssumedTable, interpret
from cohortcast.sim.engine.assumptions import Assumption, check_assumptions, thousands_slip
from cohortcast.sim.engine.calibration import under_assumptions
from cohortcast.sim.engine.checks import Checker
from cohortcast.sim.engine.executor import Executor
from cohortcast.sim.engine.latest import fit_to_all_known
from cohortcast.sim.engine.model import Model, MortalityModel, fit_mortality_model
from cohortcast.sim.engine.mortality_checks import check_assumed, recent_rates
from cohortcast.sim.engine.simulation import MortalitySimulation, Simulation
from cohortcast.sim.frames.mortality_run import MortalityRun
from cohortcast.sim.frames.run import Run
from cohortcast.sim.jobs.limits import LIMITS, check_limits
from cohortcast.sim.regions.residents import Residents
from cohortcast.sim.spec.schema import Spec
from cohortcast.warehouse.areas import known_area
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file.runs import check_name
from cohortcast.warehouse.notation import Assumed, Table, option

STEEP_YEARS = 5  # a value that is this near may well take a jump in the first year
# The names of a table of assumptions, and of its reader's warnings, among a run's stored inputs.
ASSUMED_ROWS, TABLE_WARNINGS = "assumptions", "assumption_warnings"


@dataclass(frozen=True)
class Request:
    areas: Sequence[str]
    model: str = "default"  # a bundled name or a spec file
    jump_off: int | None = None
    horizon: int = 50
    trajectories: int = 10_000
    seed: int = 1
    run: str | None = None  # with several areas, each run is called <run>-<geo>
    replace: bool = False
    settings: Sequence[Table] = ()  # changes to the spec, in turn
    assume: Assumed = field(default_factory=dict)
    summaries_only: bool = False
    scheduler: str | None = None
    to: int | None = None  # the last 1 January, in place of the horizon
    central: bool = False
    label: str = ""
    assumption_table: str = ""  # its name
    assumed_rows: pl.DataFrame | None = None
    table_warnings: Sequence[str] = ()
    by: str | None = None  # a division, whose regions are forecast too
    residents: Residents = field(default_factory=dict)


class Fitted(NamedTuple):
    run: Run
    assumptions: list[Assumption]
    table: AssumedTable

    def ready(self, executor: Executor) -> Run:
        """With the assumptions applied, which may take a pilot simulation."""
        simulation = under_assumptions(self.run.simulation, self.assumptions, executor, self.table)
        self._note_assumed_migrants()
        return replace(self.run, simulation=simulation)

    def _note_assumed_migrants(self) -> None:
        totals = [one.value for one in self.assumptions if one.indicator == "net_migrants"]
        totals += self.table.indicators.get("net_migrants", {}).values()
        if any(totals) and (note := self.run.simulation.model.migration.assumption_note):
            self.run.past.note("migration", note)
        observed = self.run.checker.observed["net_migrants"] if self.run.checker else {}
        if slip := thousands_slip(totals, observed):
            self.run.past.note(TOPIC, slip)


def check(request: Request) -> None:
    size = 1e-6 * request.trajectories * request.horizon  # at about 1 kB each
    need = f"This run would need about {size:,.0f} GB." if size >= 1 else ""
    as_year = f"To end in that year, give {option('to', request.horizon)}."
    check_limits(request, LIMITS, trajectories=need, horizon=as_year * (request.horizon > 1900))
    if request.central and request.trajectories != 1:
        raise UserError(f"A central run is one path, so it takes no {option('trajectories')}.")
    if request.residents and request.by is None:
        raise UserError(f"{option('residents')} is about regions, so it needs {option('by')}.")
    if request.run is not None:
        check_name(request.run)


def fit(
    name: str,
    model_name: str,
    spec: Spec,
    past: Observations,
    request: Request,
    *,
    is_checked: bool = True,
) -> Fitted:
    horizon = _horizon(request, past)
    assumptions = check_assumptions(request.assume, past.jump_off, horizon)
    model = fit_mortality_model(spec, past) if spec.only else fit_to_all_known(spec, past)
    table = AssumedTable()
    if request.assumption_table:
        for warning in past.kept(TABLE_WARNINGS)["warning"]:
            past.note(TOPIC, warning)
        table = interpret(past.kept(ASSUMED_ROWS), past, model.observed)
    _refuse_doubles([*request.assume, *table.names])
    assumptions = _after_observed(assumptions, model, past, horizon)
    assumed = _years_set(assumptions, table, past.jump_off, horizon)
    shared: dict[str, Any] = {
        "past": past,
        "trajectories": request.trajectories,
        "assumed": request.assume,
        "label": request.label,
        "assumption_table": request.assumption_table,
    }
    if isinstance(model, Model):
        simulation = Simulation(model, horizon, request.seed, is_central=request.central)
        checker = Checker.of(model, past, assumed) if is_checked else None
        cells = not request.summaries_only
        run = Run(name, model_name, simulation, with_cells=cells, checker=checker, **shared)
    else:
        check_assumed(model, assumed)
        alone = MortalitySimulation(model, horizon, request.seed, is_central=request.central)
        recent = recent_rates(model, past)
        run = MortalityRun(name, model_name, alone, with_cells=False, recent=recent, **shared)
    return Fitted(run, assumptions, table)


def keep_table(past: Observations, request: Request) -> None:
    if request.assumed_rows is not None:
        past.keep(ASSUMED_ROWS, _rows_for(past.geo, request.assumed_rows))
        warnings = pl.Series("warning", request.table_warnings, pl.String)
        past.keep(TABLE_WARNINGS, warnings.to_frame())


def _rows_for(geo: str, rows: pl.DataFrame) -> pl.DataFrame:
    """Those that name this area, or none."""
    named = rows["geo"].drop_nulls().unique().sort().to_list()
    own = [name for name in named if geo.upper() in (name.upper(), known_area(name))]
    kept = rows.filter(pl.col("geo").is_in(own) | pl.col("geo").is_null()).drop("geo")
    if kept.is_empty():
        raise UserError(f"The table of assumptions is for {', '.join(named)}, and not for {geo}.")
    return kept


def _horizon(request: Request, past: Observations) -> int:
    if request.to is None:
        return request.horizon
    first, last = (past.jump_off + years for years in LIMITS["horizon"])
    if not first <= request.to <= last:
        raise UserError(
            f"The forecast of {past.geo} starts in {past.jump_off}, so {option('to')} must be a "
            f"year from {first} to {last}, not {request.to}. {option('horizon')} counts years."
        )
    return request.to - past.jump_off


def _refuse_doubles(indicators: list[str]) -> None:
    """The life expectancies of one sex are set by the same rates."""
    rates = [name.replace("e65", "e0") for name in indicators]
    for name, own in zip(indicators, rates, strict=True):
        if rates.count(own) > 1:
            raise UserError(
                f"The rates behind {name} are assumed twice. Give them once, either with "
                f"{option('assume')} or in the table."
            )


def _years_set(
    assumptions: list[Assumption], table: AssumedTable, jump_off: int, horizon: int
) -> dict[str, Container[int]]:
    """A dated value sets the few years that lead up to it, and those after."""
    years: dict[str, Container[int]] = {name: table.years(name) for name in table.names}
    for one in sorted(assumptions, key=lambda one: -(one.year or 0)):
        first = 0 if one.year is None else one.year - jump_off - STEEP_YEARS
        years[one.indicator] = range(first, horizon)
    return years


def _after_observed(
    assumptions: list[Assumption], model: MortalityModel, past: Observations, horizon: int
) -> list[Assumption]:
    """An indicator's last dated value holds from then on, so it moves past the observed years."""
    kept = []
    for one in assumptions:
        observed = sorted(past.jump_off + year for year in model.observed.years(one.indicator))
        if not observed or (one.year is not None and one.year > observed[-1]):
            kept.append(one)
            continue
        dates = [other.year or 0 for other in assumptions if other.indicator == one.indicator]
        then, next_year = "", observed[-1] + 1
        if one.year is None:
            kept.append(one)
        elif one.year == max(dates) and next_year < past.jump_off + horizon:
            kept.append(one._replace(year=next_year))
            then = f", and is reached in {next_year}"
        past.note(
            TOPIC,
            f"The assumed {one.indicator} gives way to the observed in {year_ranges(observed)}"
            f"{then}. To assume those years too, give {option('jump_off', past.jump_off)}.",
        )
    return kept
