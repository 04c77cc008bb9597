-- Both sexes must lack one of two ages, which spares nearly every cell the sums.
with sparse as (
    select
        cells.run,
        years.geo,
        years.policy,
        cells.trajectory,
        cells.year,
        {{ forecast_age_sum(pension_ages().entry) }} as adults,
        {{ pension_juniors() }} + {{ pension_seniors_below('years.scheduled_age') }} as working
    from {{ source('sim', 'cells') }} as cells
    inner join {{ ref('pension_years') }} as years
        on cells.run = years.run and cells.year = years.year
    where cells.age_40 = 0 or cells.age_{{ pension_ages().latest }} = 0
),

empty as (
    select
        run,
        geo,
        policy,
        trajectory,
        year
    from sparse
    group by run, geo, policy, trajectory, year
    having count(*) = 2 and least(sum(working), sum(adults - working)) < 1e-9
)

select
    run,
    geo,
    policy,
    count(distinct trajectory) as trajectories,
    min(year) as first_year
from empty
group by run, geo, policy
