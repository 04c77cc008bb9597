"""A stored run at a glance."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from html import escape
from typing import Any

from duckdb import DuckDBPyConnection

from cohortcast.warehouse.areas import area_label
from cohortcast.warehouse.file.connections import limit_memory
from cohortcast.warehouse.file.runs import require_runs
from cohortcast.warehouse.outputs.notebook import html_list, html_table

# The label, the indicator, and the format of a value.
LINES = (
    ("Population", "population", "{:,.0f}"),
    ("Old-age ratio", "old_age_ratio", "{:.1%}"),
    ("Total fertility rate", "tfr", "{:.2f}"),
    ("Life expectancy, women", "e0_female", "{:.1f}"),
    ("Life expectancy, men", "e0_male", "{:.1f}"),
    ("Net migrants", "net_migrants", "{:,.0f}"),
    ("Premium rate, constant benefit", "premium_rate", "{:.1%}"),
)

_RUN = """
    select runs.*, areas.name as area, areas.is_synthetic
    from runs left join areas using (geo) where run = ?
"""
_QUANTILES = """
    select indicator, year, median, lower_95, upper_95 from forecast_quantiles
    where run = $run and year in ($first, $last)
"""
# As in premium_rates, which would take as long again to plan the German law as well.
_PREMIUMS = """
    select 'premium_rate', year, median(premium_rate),
        quantile_cont(premium_rate, 0.025), quantile_cont(premium_rate, 0.975)
    from internal.pension_balance
    where run = $run and year in ($first, $last) and policy = 'constant_benefit'
    group by year
"""
_NOTES = "select component, note from run_notes where run = $run order by position"
_PROBLEMS = """
    select 'pensions', problem from policy_problems where run = $run or run is null
    group by problem order by min(policy), problem
"""


@dataclass(frozen=True)
class RunSummary:
    run: str
    heading: str
    columns: list[str]
    rows: list[list[str]]
    notes: list[str]

    def _repr_html_(self) -> str:
        table = html_table(self.columns, self.rows)
        return f"<p><b>{escape(self.heading)}</b></p>{table}{html_list(self.notes)}"


def summarise_run(connection: DuckDBPyConnection, name: str) -> RunSummary:
    require_runs(connection, [name])
    cursor = connection.execute(_RUN, [name])
    run = dict(zip([column[0] for column in cursor.description], cursor.fetchall()[0], strict=True))
    first, last = run["jump_off"], run["jump_off"] + run["horizon"] - 1
    # Without a limit, DuckDB would cache all the run's cells.
    limit_memory(connection, 400 + run["trajectories"] // 1000)

    def fetch(sql: str, **years: int) -> list[tuple[Any, ...]]:
        with connection.cursor() as own:
            return own.execute(sql, {"run": name, **years}).fetchall()

    with ThreadPoolExecutor(1) as aside:  # planning takes one core, and most of the time
        premiums = aside.submit(fetch, _PREMIUMS, first=first, last=last)
        notes = [f"{topic}: {text}" for topic, text in fetch(_NOTES) + fetch(_PROBLEMS)]
        found = fetch(_QUANTILES, first=first, last=last) + premiums.result()
    start, end = (
        {key: values for key, year, *values in found if year == wanted and None not in values}
        for wanted in (first, last)
    )
    rows = [
        [label, form.format(start[key][0]), form.format(end[key][0]), _interval(form, end[key])]
        for label, key, form in LINES
        if key in start and key in end
    ]
    columns = ["Median", str(first), str(last), f"95% interval in {last}"]
    return RunSummary(name, _heading(run), columns, rows, notes)


def _interval(form: str, values: list[float]) -> str:
    return f"{form.format(values[1])} to {form.format(values[2])}"


def _heading(run: dict[str, Any]) -> str:
    area = area_label(run["area"] or run["geo"], run["is_synthetic"])
    assuming = f", assuming {run['assumptions']}" if run["assumptions"] else ""
    return (
        f"Run {run['run']}: {area}, model {run['model']}, {run['trajectories']:,} trajectories "
        f"from 1 January {run['jump_off']}, seed {run['seed']}{assuming}"
    )
