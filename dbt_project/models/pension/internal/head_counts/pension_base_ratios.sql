-- Every trajectory starts from the same population, so the first stands for all.
with cells as (
    {{ forecast_cells_by_age(pension_ages().entry, condition='trajectory = 1') }}
),

shares as (
    select
        cells.run,
        settings.policy,
        settings.part,
        cells.persons::double as persons,
        coalesce(weights.weights[cells.age + 1], 1) as weight,
        {{ pension_share_below('settings.base_retirement_age', 'cells.age') }} as working
    from cells
    inner join {{ ref('pension_years') }} as settings
        on cells.run = settings.run and cells.year = settings.year
    left join {{ ref('pension_weights') }} as weights
        on
            cells.run = weights.run
            and settings.policy = weights.policy
            and cells.year = weights.year
            and cells.sex = weights.sex
            and {{ pension_months('settings.base_retirement_age') }} = weights.age_in_months
    where settings.year = settings.jump_off
)

select
    run,
    policy,
    part,
    nullif(sum(persons * (1 - working)), 0)
    / nullif(sum(persons * working * weight), 0) as base_ratio
from shares
group by run, policy, part
