with own as (
    select geo from {{ ref('run_regions') }}
    where run = run_name
),

members as (
    select distinct
        geo,
        parent
    from query_table(areas_table)
    where parent is not null
),

strangers as (
    select min(geo) as geo
    from members
    where
        geo not in (select own.geo from own)
        and areas_table != 'run_regions'
),

refusal as (
    select
        case
            when not exists (select 1 from own)
                then 'No run of that name has regions. See the view run_regions.'
            when geo is not null then 'The run has no region ' || geo || '.'
        end as reason
    from strangers
),

sums as (
    select
        members.parent as geo,
        paths.trajectory,
        paths.year,
        {% for name in region_additive_names() %}
            sum(paths.{{ name }}) as {{ name }}{% if not loop.last %},{% endif %}
        {% endfor %}
    from {{ ref('region_trajectories') }} as paths
    inner join members on paths.geo = members.geo
    where paths.run = run_name
    group by members.parent, paths.trajectory, paths.year
)

select
    *,
    population_65_plus / nullif(population_20_64, 0) as old_age_ratio
from sums
union all
{{ refusal_rows(['geo', 'trajectory', 'year'] + region_additive_names() + ['old_age_ratio']) }}
