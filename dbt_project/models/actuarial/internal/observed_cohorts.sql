-- As far back from each run's jump-off as a cohort is observed in every year.
with cells as (
    select
        runs.run,
        rates.sex,
        rates.year - rates.age as birth_year,
        rates.age,
        case
            when rates.age = 0 then {{ observed_infant_years('rates.asmr', 'rates.sex') }} else 0.5
        end as ax,
        least(1, rates.asmr / (1 + (1 - ax) * rates.asmr)) as qx
    from {{ ref('runs') }} as runs
    inner join {{ ref('death_rates') }} as rates on runs.geo = rates.geo
    where rates.year < runs.jump_off and birth_year >= runs.jump_off - {{ var('open_age') }}
    qualify
        row_number() over (partition by runs.run, rates.sex, birth_year order by rates.age desc)
        = runs.jump_off - rates.year
),

survivors as (
    select
        *,
        coalesce(product(1 - qx) over (
            partition by run, sex, birth_year
            order by age rows between unbounded preceding and 1 preceding
        ), 1) as lx,
        product(1 - qx) over (partition by run, sex, birth_year) as alive_at_jump_off
    from cells
)

select
    * exclude (ax),
    sum(lx * (1 - (1 - ax) * qx))
        over (partition by run, sex, birth_year order by age desc) as years_until_jump_off
from survivors
