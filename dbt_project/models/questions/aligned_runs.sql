with named as (
    select
        runs.*,
        areas.parent
    from {{ ref('runs') }} as runs
    left join {{ ref('areas') }} as areas on runs.geo = areas.geo
    where list_contains(run_names, runs.run)
),

overlaps_of as (
    select part.run
    from named as part
    inner join named as whole on part.run != whole.run
    where whole.geo in (part.geo, part.parent) or starts_with(part.geo, whole.geo || '-')
),

checked as (
    select
        case
            when count(*) = 0 or count(*) != len(run_names)
                then error('Name stored runs, each once. See the view runs.')
            when count(distinct [jump_off, horizon, trajectories]) > 1
                then error('The runs differ in jump-off, horizon or number of trajectories.')
            when (select count(*) from overlaps_of) > 0
                then error('The areas of the runs overlap, so their sum would count people twice.')
            else list(run)
        end as names
    from named
)

select unnest(names) as run
from checked
