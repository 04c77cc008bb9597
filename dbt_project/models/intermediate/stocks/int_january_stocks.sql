with stocks as not materialized (
    select * from {{ ref('int_stocks') }}
    union all
    select * from {{ ref('int_filled_stocks') }}
),

midyear as (
    select
        years.geo,
        years.sex,
        years.year,
        years.stretch,
        years.candidate_id,
        stocks.age,
        stocks.value as persons,
        changes.net_migrants,
        lag(stocks.value, 1, 0) over (partition by years.candidate_id order by stocks.age)
        + changes.natural_change as a_year_on
    from {{ ref('int_stock_years') }} as years
    inner join stocks on years.candidate_id = stocks.candidate_id
    left join {{ ref('int_cohort_changes') }} as changes using (geo, year, sex, age)
    where years.measure = 'population_midyear'
),

-- What births and deaths left unexplained in the year before is taken to recur at each age, and to
-- change as registered migration does.
projected as (
    select
        candidate_id,
        age,
        persons,
        a_year_on + coalesce(
            persons - lag(a_year_on) over by_year
            + coalesce(net_migrants - lag(net_migrants) over by_year, 0),
            net_migrants,
            0
        ) as next_persons
    from midyear
    window by_year as (partition by geo, sex, stretch, age order by year)
),

estimates as (
    select
        years.candidate_id,
        earlier.age,
        (earlier.persons + later.persons) / 2 as interpolated,
        case
            when years.can_be_carried then {{ observed_summable(
                'greatest(earlier.persons + earlier.next_persons, 0) / 2'
            ) }}
        end as carried
    from {{ ref('int_january_years') }} as years
    inner join projected as earlier on years.earlier_id = earlier.candidate_id
    left join midyear as later on years.later_id = later.candidate_id and earlier.age = later.age
)

select
    candidate_id,
    age,
    coalesce(interpolated, carried) as value,
    if(interpolated is null, null, carried) as known_then
from estimates
