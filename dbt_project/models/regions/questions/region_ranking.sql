with own as (
    select
        geo,
        name
    from {{ ref('run_regions') }}
    where run = run_name
),

jump_offs as (
    select
        run,
        jump_off
    from {{ ref('runs') }}
),

starts as (
    select
        geo,
        trajectory,
        population as first_population
    from {{ ref('region_trajectories') }}
    inner join jump_offs using (run)
    where run = run_name and year = jump_off
),

outcomes as materialized (
    select
        geo,
        {{ region_pick_outcome() }} as value
    from {{ ref('region_trajectories') }}
    inner join starts using (geo, trajectory)
    where run = run_name and year = in_year
),

refusal as (
    select
        case
            when not exists (select 1 from own)
                then 'No run of that name has regions. See the view run_regions.'
            when count(value) = 0 then 'The run does not have that outcome in that year.'
        end as reason
    from outcomes
),

chances as (
    select
        geo,
        name,
        avg((value > threshold)::integer) as above,
        avg((value < threshold)::integer) as below,
        median(value) as median
    from outcomes
    inner join own using (geo)
    group by geo, name
)

select
    rank() over (order by above desc) as rank,
    *
from chances
union all
{{ refusal_rows(['rank', 'geo', 'name', 'above', 'below', 'median']) }}
order by rank asc, median desc, geo asc
