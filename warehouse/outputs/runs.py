"""Lists of stored runs."""

from collections.abc import Sequence
from pathlib import Path

from cohortcast.warehouse.file import reading
from cohortcast.warehouse.file.connections import WRITER_MEGABYTES, limit_memory
from cohortcast.warehouse.outputs.listing import Listing

_RUNS = """
    select run, geo, model, jump_off, horizon, trajectories, seed, created_at,
        concat_ws(
            '; ',
            if(geo in (select geo from areas where is_synthetic), 'synthetic data', null),
            case when contains(spec, '"only":"mortality"') then 'mortality alone'
                when not has_cells then 'summaries only' end,
            if(is_central, 'central path', null),
            nullif(assumptions, ''),
            nullif(assumption_table, ''),
            nullif(label, '')
        ) as notes
    from sim.runs
    order by created_at, run
"""
# Straight from the stored table, as the view of quantiles would read every year of every run.
_OVERVIEW = """
    with ends as (
        select run,
            max(population) filter (year = jump_off) as start,
            quantile_cont(population, [0.5, 0.025, 0.975])
                filter (year = jump_off + horizon) as last,
            median(population_65_plus / nullif(population_20_64, 0))
                filter (year = jump_off + horizon) as old_age_ratio,
            median(tfr) filter (year = jump_off + horizon - 1) as tfr,
            median((e0_female + e0_male) / 2) filter (year = jump_off + horizon - 1) as e0
        from sim.indicators join sim.runs using (run)
        where list_contains($1, run) and year - jump_off in (0, horizon - 1, horizon)
        group by run
    ),
    failed as (
        select run, string_agg("check", ', ' order by position) as failed_checks
        from sim.checks where not passed group by run
    )
    select run, jump_off as first_year, start::bigint as first_population,
        jump_off + horizon as last_year, last[1]::bigint as population,
        last[2]::bigint as lower_95, last[3]::bigint as upper_95,
        round(old_age_ratio::double, 2) as old_age_ratio, round(tfr::double, 2) as tfr,
        round(e0::double, 1) as life_expectancy, failed_checks
    from ends join sim.runs using (run) left join failed using (run)
    order by run
"""


def overview(db: Path, runs: Sequence[str]) -> Listing:
    """Medians at the end of each run."""
    with reading(db) as connection:
        limit_memory(connection, WRITER_MEGABYTES)
        return Listing.of(connection, _OVERVIEW, list(runs))


def list_runs(db: Path) -> Listing:
    with reading(db) as connection:
        return Listing.of(connection, _RUNS)
