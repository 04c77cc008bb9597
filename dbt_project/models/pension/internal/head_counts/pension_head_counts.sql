{% set ages = pension_ages() %}
{% set working_ages = range(ages.entry, ages.latest) %}
{% set own_age = 'coalesce(linked.retirement_age, years.scheduled_age)' %}

-- These sums are the same for every policy.
with cells as (
    select
        run,
        trajectory,
        year,
        sex,
        {% for age in working_ages %}
            age_{{ age }},
        {% endfor %}
        {{ pension_juniors() }} as juniors,
        {{ forecast_age_sum(ages.earliest) }} as seniors
    from {{ source('sim', 'cells') }}
),

joined as (
    select
        cells.run,
        years.geo,
        years.policy,
        years.part,
        years.has_accounts,
        cells.trajectory,
        cells.year,
        cells.juniors,
        cells.seniors,
        {% for age in range(ages.earliest, ages.latest) %}
            cells.age_{{ age }},
        {% endfor %}
        weights.weights,
        case
            when weights.weights is not null
                then [
                    {% for age in working_ages %}
                        cells.age_{{ age }},
                    {% endfor %}
                ]::double[]
        end as adults,
        {{ own_age }} as retirement_age,
        least(floor({{ own_age }}), {{ ages.latest - 1 }})::integer as divided_age
    from cells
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
            and {{ pension_months(own_age) }} = weights.age_in_months
),

by_sex as (
    select
        run,
        geo,
        policy,
        part,
        has_accounts,
        trajectory,
        year,
        retirement_age,
        juniors,
        seniors,
        {{ pension_seniors_below('retirement_age') }} as working_seniors,
        case
            when weights is not null
                then
                    list_dot_product(
                        adults[:divided_age - {{ ages.entry }}],
                        weights[{{ ages.entry + 1 }}:divided_age]
                    )
                    + (retirement_age - divided_age)
                    * adults[divided_age - {{ ages.entry - 1 }}] * weights[divided_age + 1]
        end as employed
    from joined
)

select
    run,
    geo,
    policy,
    part,
    has_accounts,
    trajectory,
    year,
    any_value(retirement_age) as retirement_age,
    sum(coalesce(employed, juniors + working_seniors)) as contributors,
    sum(seniors - working_seniors) as pensioners
from by_sex
group by run, geo, policy, part, has_accounts, trajectory, year
