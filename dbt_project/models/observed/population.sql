with years as (
    select
        candidate_id,
        geo,
        year,
        sex,
        source,
        joined_ages,
        'published' as method
    from {{ ref('int_choices') }}
    where measure = 'population' and territory = 'current' and preference = 1
    union all
    select
        candidate_id,
        geo,
        year,
        sex,
        source,
        joined_ages,
        method
    from {{ ref('int_january_years') }}
),

numbered as (
    select
        *,
        row_number() over (order by geo, year, sex) as position
    from years
)

select
    numbered.geo,
    numbered.year::integer as year,
    numbered.sex,
    stocks.age,
    stocks.value as persons,
    numbered.source,
    (numbered.joined_ages >> stocks.age) & 3 != 0 as is_split,
    numbered.method,
    stocks.known_then as persons_known_then
from numbered
inner join {{ ref('int_all_stocks') }} as stocks on numbered.candidate_id = stocks.candidate_id
order by numbered.position, stocks.age
