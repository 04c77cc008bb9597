with cells as (
    select
        cells.*,
        weights.geo,
        weights.policy,
        weights.has_accounts,
        weights.weights,
        coalesce(linked.retirement_age, weights.scheduled_age) as retirement_age
    from {{ source('sim', 'cells') }} as cells
    inner join {{ ref('pension_weights') }} as weights
        on cells.run = weights.run and cells.year = weights.year and cells.sex = weights.sex
    left join {{ ref('pension_linked_ages') }} as linked
        on
            cells.run = linked.run
            and weights.policy = linked.policy
            and cells.trajectory = linked.trajectory
            and cells.year = linked.year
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
