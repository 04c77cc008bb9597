with registered as (
    select
        geo,
        year::integer as year,
        sex,
        age::integer as age,
        nationality,
        sum(value) filter (where measure = 'immigrants') as immigrants,
        sum(value) filter (where measure = 'emigrants') as emigrants,
        sum(if(measure = 'emigrants', -value, value)) as net_migrants,
        source
    from {{ ref('int_flows') }}
    group by all
),

residuals as (
    select
        residuals.*,
        'all' as nationality
    from {{ changed_areas_of(ref('residual_migration')) }} as residuals
    anti join {{ ref('int_flow_choices') }} using (geo, year)
),

all_years as (
    select * from registered
    union all by name
    select * from residuals
)

select
    geo,
    year,
    sex,
    age,
    nationality,
    immigrants,
    emigrants,
    net_migrants,
    source
from all_years
order by geo, year, nationality, sex, age
