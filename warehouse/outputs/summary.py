"""A stored run at a glance."""

import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from html import escape
from typing import Any

from duckdb import DuckDBPyConnection

from cohortcast.warehouse.areas import area_label
from cohortcast.warehouse.file.connections import MEGABYTES_PER_THREAD, limit_memory
from cohortcast.warehouse.file.runs import require_runs
from cohortcast.warehouse.notation import command
from cohortcast.warehouse.outputs.cautions import (
    failed_checks,
    missed_observations,
    rough_intervals,
)
from cohortcast.warehouse.outputs.notebook import html_list, html_table
from cohortcast.warehouse.wording import OBSERVED, counted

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
MORTALITY_LINES = tuple(
    (f"{words}, {who}", f"{key}_{sex}", "{:.1f}")
    for key, words in {
        "e0": "Life expectancy",
        "e65": "Life expectancy at 65",
        "cohort_e65": "Life expectancy at 65, cohort",
    }.items()
    for sex, who in {"female": "women", "male": "men"}.items()
)

_RUN = """
    select runs.*, areas.name as area, areas.is_synthetic,
        geo in (select geo from policies where is_bundled and geo is not null) as has_law
    from runs left join areas using (geo) where run = ?
"""
# As in forecast_quantiles, which would work out all indicators, each in a pass of its own.
_QUANTILES = """
    select year, {quantiles}
    from internal.forecast_indicators
    where run = $run and year in ($first, $last - 1, $last) group by year
"""
_INTERVAL = "quantile_cont({}, [0.5, 0.025, 0.975]::double[])"
# As in premium_rates, which would take as long again to plan the German law as well.
_PREMIUMS = """
    select 'premium_rate', year, median(premium_rate),
        quantile_cont(premium_rate, 0.025), quantile_cont(premium_rate, 0.975), count(*)
    from internal.pension_balance
    where run = $run and year in ($first, $last) and policy = 'constant_benefit'
    group by year
"""
_NOTES = f"""
    select component, note from run_notes where run = $run and not is_routine
    order by component != '{OBSERVED}', position
"""
_FITS = """
    select 'mortality', format(
        'The fit for {} has a deviance of {:.1f} and a BIC of {:.1f}.',
        case series when 'female' then 'women' when 'male' then 'men' else 'both sexes' end,
        max(value) filter (parameter = 'deviance'), max(value) filter (parameter = 'bic')
    )
    from model_parameters where run = $run and parameter in ('deviance', 'bic')
    group by series order by series
"""
_DATA = """
    select 'data', format('{}, {}-{}: {}', measure, first_year, last_year, warning)
    from data_warnings join runs using (geo)
    where run = $run and last_year >= jump_off - 60  -- the usual reach of a fit
        and (warning like 'Check %' or (warning like 'Not observed%' and assumption_table = ''))
    order by all
"""
# A missing law has a remedy for each policy, of which one is enough here.
_PROBLEMS = """
    select 'pensions', first(problem order by policy != 'constant_benefit', policy) as shown
    from policy_problems where run = $run or run is null
    group by if(problem like 'No pension law %', null, problem) order by min(policy), shown
"""
_LEFT_OUT = """
    select 'pensions', note from policy_notes
    where run = $run and policy = 'constant_benefit' and topic = 'trajectories'
"""


@dataclass(frozen=True)
class RunSummary:
    run: str
    heading: str
    failed_checks: list[str]
    columns: list[str]
    rows: list[list[str]]
    footnote: str
    notes: list[str]
    first_indicator: str = "population"

    def _repr_html_(self) -> str:
        table = html_table(self.columns, self.rows)
        footnote = f"<p>{escape(self.footnote)}</p>"
        failed = html_list(f"Failed check: {detail}" for detail in self.failed_checks)
        return (
            f"<p><b>{escape(self.heading)}</b></p>{failed}{table}{footnote}{html_list(self.notes)}"
        )


def summarise_run(connection: DuckDBPyConnection, name: str) -> RunSummary:
    require_runs(connection, [name])
    cursor = connection.execute(_RUN, [name])
    run = dict(zip([column[0] for column in cursor.description], cursor.fetchall()[0], strict=True))
    first, last = run["jump_off"], run["jump_off"] + run["horizon"]
    # Without a limit, DuckDB would cache all the run's cells.
    limit_memory(connection, 2 * MEGABYTES_PER_THREAD + run["trajectories"] // 1000)

    def fetch(sql: str, **years: int) -> list[tuple[Any, ...]]:
        with connection.cursor() as own:
            return own.execute(sql, {"run": name, **years}).fetchall()

    spec = json.loads(run["spec"])
    is_unisex, has_people = spec["mortality"]["unisex"], not spec.get("only")
    last -= not has_people  # rates alone have no closing 1 January
    lines = [
        (label.replace("women", "both sexes") if is_unisex else label, key, form)
        for label, key, form in (LINES if has_people else MORTALITY_LINES)
        if not (is_unisex and key.endswith("_male"))
    ]
    with ThreadPoolExecutor(1) as aside:  # planning takes one core, and most of the time
        premiums = aside.submit(
            lambda: fetch(_PREMIUMS, first=first, last=last) if has_people else []
        )
        queries = _NOTES, _FITS, _DATA, *[_PROBLEMS] * has_people
        notes = [f"{topic}: {text}" for sql in queries for topic, text in fetch(sql)]
        notes = missed_observations(connection, name, is_unisex=is_unisex) + notes
        keys = [key for _, key, _ in lines if key != "premium_rate"]
        sql = _QUANTILES.format(quantiles=", ".join(map(_INTERVAL.format, keys)))
        found = [
            (key, year, *values)
            for year, *quantiles in fetch(sql, first=first, last=last)
            for key, values in zip(keys, quantiles, strict=True)
            if values
        ]
    found += premiums.result()
    if any(row[-1] < run["trajectories"] for row in premiums.result()):
        notes += [f"{topic}: {text}" for topic, text in fetch(_LEFT_OUT)]
    start, before_end, end = (
        {key: values for key, year, *values in found if year == wanted and None not in values}
        for wanted in (first, last - 1, last)
    )
    rows = []
    for label, key, form in lines:
        if key in start and (values := end.get(key) or before_end.get(key)):
            ends = [form.format(start[key][0]), form.format(values[0]), _interval(form, values)]
            rows.append([label + "*" * (key not in end), *ends])
    columns = ["Median", str(first), str(last), f"95% interval in {last}"]
    if run["trajectories"] == 1:
        columns[0] = "Central path" if run["is_central"] else "One random path"
        columns, rows = columns[:-1], [row[:-1] for row in rows]
    footnote = _footnote(run, has_people=has_people, has_premium="premium_rate" in start)
    failed = failed_checks(connection, name)
    lead = next((key for _, key, _ in lines if key in start), lines[0][1])
    return RunSummary(name, _heading(run), failed, columns, rows, footnote, notes, lead)


def _footnote(run: dict[str, Any], *, has_people: bool, has_premium: bool) -> str:
    last = run["jump_off"] + run["horizon"] - 1
    law = f"This premium is not that of the law in force, which {command('policy list')} shows."
    sentences = [
        has_people and f"* In {last}, the last year with flows and rates.",
        has_premium and run["has_law"] and law,
        rough_intervals(run["trajectories"]),
    ]
    return "\n".join(sentence for sentence in sentences if sentence)


def _interval(form: str, values: list[float]) -> str:
    return f"{form.format(values[1])} to {form.format(values[2])}"


def _heading(run: dict[str, Any]) -> str:
    area = area_label(run["area"] or run["geo"], run["is_synthetic"])
    assumed = " and ".join(filter(None, [run["assumptions"], run["assumption_table"]]))
    paths = counted(run["trajectories"], "trajectory", "trajectories")
    start = f"from 1 January {run['jump_off']}"
    parts = [
        area,
        f"model {run['model']}",
        json.loads(run["spec"]).get("only") and "mortality alone",
        f"the path without chance {start}"
        if run["is_central"]
        else f"{paths} {start}, seed {run['seed']}",
        assumed and f"assuming {assumed}",
    ]
    label = run["label"] and f" ({run['label']})"
    return f"Run {run['run']}{label}: {', '.join(filter(None, parts))}"
