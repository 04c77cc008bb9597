with shares as (
    select
        years.run,
        years.geo,
        years.policy,
        years.trajectories,
        years.year,
        years.statutory_age,
        population.persons,
        coalesce(weights.weights[population.age + 1], 1) as weight,
        {{ pension_share_below('years.statutory_age', 'population.age') }} as working
    from {{ ref('pension_years') }} as years
    inner join {{ ref('population') }} as population on years.year = population.year
    left join {{ ref('pension_weights') }} as weights
        on
            years.run = weights.run
            and years.policy = weights.policy
            and years.year = weights.year
            and population.sex = weights.sex
    where
        years.has_accounts
        and years.year < years.jump_off
        and population.geo = 'DEU'
        and population.age >= {{ pension_ages().entry }}
)

select
    run,
    geo,
    policy,
    unnest(range(1, trajectories + 1))::integer as trajectory,
    year,
    any_value(statutory_age) as retirement_age,
    sum(persons * working * weight) as contributors,
    sum(persons * (1 - working)) as pensioners
from shares
group by run, geo, policy, trajectories, year
