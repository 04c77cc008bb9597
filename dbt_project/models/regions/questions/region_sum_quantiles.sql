with sums as (
    select
        *,
        arg_min(population, year) over (partition by geo, trajectory) as first_population
    from {{ ref('region_sums') }}(run_name, areas_table := areas_table)
),

outcomes as (
    select
        geo,
        year,
        {{ region_pick_outcome() }} as value
    from sums
)

select
    geo,
    year,
    {{ forecast_summary('value') }}
from outcomes
where value is not null
group by geo, year
order by geo, year
