{# Not a CTE, which DuckDB would share, and then not skip after a view's preview. #}
{% set carried %}
    select
        figures.run,
        figures.geo,
        figures.policy,
        figures.part,
        figures.jump_off,
        figures.figure,
        sides.is_base,
        case when sides.is_base then figures.base_year else figures.figure_year end as year
    from {{ ref('outlay_figures') }} as figures
    cross join (values (true), (false)) as sides (is_base)
    where figures.is_carried
{% endset %}

{% set ages = range(pension_ages().entry, var('open_age') + 1) %}

with sums as (
    select
        cells.run,
        carried.geo,
        carried.policy,
        carried.part,
        carried.jump_off,
        carried.figure,
        carried.is_base,
        carried.year,
        [
            {% for age in ages %}
                sum(cells.age_{{ age }}),
            {% endfor %}
        ] as by_age
    from {{ source('sim', 'cells') }} as cells
    inner join ({{ carried }}) as carried  -- noqa: ST05
        on cells.run = carried.run and cells.year = carried.year
    -- DuckDB 1.1 passes no filter through `group by all`.
    group by
        cells.run, carried.geo, carried.policy, carried.part, carried.jump_off, carried.figure,
        carried.is_base, carried.year
),

-- Before the jump-off, the population is the observed one. After it, it is all trajectories'.
persons as (
    select
        carried.*,
        population.age,
        population.persons
    from ({{ carried }}) as carried
    inner join {{ ref('population') }} as population
        on carried.geo = population.geo and carried.year = population.year
    where carried.year < carried.jump_off and population.age >= {{ pension_ages().entry }}
    union all
    select
        sums.* exclude (by_age),  -- noqa: RF02
        ages.age,
        sums.by_age[ages.age - {{ ages[0] - 1 }}] as persons
    from sums
    cross join {{ forecast_numbers(ages[0], ages[-1], 'age') }} as ages
),

ratios as (
    select
        persons.run,
        persons.policy,
        persons.part,
        persons.is_base,
        any_value(persons.figure) as figure,
        sum(persons.persons) / nullif(
            sum(persons.persons * {{ pension_share_below('law.retirement_age', 'persons.age') }}), 0
        ) - 1 as ratio
    from persons
    inner join {{ ref('pension_law') }} as law on persons.geo = law.geo and persons.year = law.year
    group by persons.run, persons.policy, persons.part, persons.is_base
)

-- Another year's figure is carried to the base year with pensioners per person of working age.
select
    run,
    policy,
    part,
    any_value(figure) * max(ratio) filter (where is_base)
    / nullif(max(ratio) filter (where not is_base), 0) as base_share
from ratios
group by run, policy, part
union all
select
    run,
    policy,
    part,
    given_share as base_share
from {{ ref('outlay_figures') }}
where not is_carried
