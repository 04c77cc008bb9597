{% set age = 'coalesce(linked.retirement_age, years.scheduled_age)' %}

with cells as (
    select
        cells.*,
        years.geo,
        years.policy,
        years.has_accounts,
        weights.weights,
        {{ age }} as retirement_age
    from {{ source('sim', 'cells') }} as cells
    inner join {{ ref('pension_years') }} as years
        on cells.run = years.run and cells.year = years.year
    left join {{ ref('pension_linked_ages') }} as linked
        on
            cells.run = linked.run
            and years.policy = linked.policy
            and cells.trajectory = linked.trajectory
            and cells.year = linked.year
    left join {{ ref('pension_weights') }} as weights
        on
            cells.run = weights.run
            and years.policy = weights.policy
            and cells.year = weights.year
            and cells.sex = weights.sex
            and {{ pension_months(age) }} = weights.age_in_months
),

by_sex as (
    select
        run,
        geo,
        policy,
        has_accounts,
        trajectory,
        year,
        retirement_age,
        {{ forecast_age_sum(pension_ages().earliest) }} as seniors,
        {{ pension_seniors_below('retirement_age') }} as working_seniors,
        case
            when weights is null then {{ pension_juniors() }} + working_seniors
            else
                {{ pension_juniors('weights') }}
                + {{ pension_seniors_below('retirement_age', 'weights') }}
        end as contributors
    from cells
)

select
    run,
    geo,
    policy,
    has_accounts,
    trajectory,
    year,
    any_value(retirement_age) as retirement_age,
    sum(contributors) as contributors,
    sum(seniors - working_seniors) as pensioners
from by_sex
group by run, geo, policy, has_accounts, trajectory, year
