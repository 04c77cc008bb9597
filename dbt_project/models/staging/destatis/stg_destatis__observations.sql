with published as (
    select * from {{ source('raw', 'destatis') }}
),

-- Sums months, marital states and birth orders. The flag `e` only says that a value is final.
cells as (
    select
        * exclude (scale, part, flag, value),
        max(nullif(flag, 'e')) as flag,
        sum(value * scale) as value
    from published
    group by all
),

employment_rates as (
    select
        employed.* replace (
            'employment_rate' as series, employed.value / residents.value as value
        )
    from cells as employed
    inner join cells as residents
        on
            (employed.file_id, employed.area, employed.year)
            = (residents.file_id, residents.area, residents.year)
            and (employed.sex, employed.age, employed.citizenship)
            = (residents.sex, residents.age, residents.citizenship)
    where
        employed.series = 'employed'
        and residents.series = 'household_population'
        and residents.value > 0
),

measures as (
    select * from cells
    where series != 'household_population'
    union all
    select * from employment_rates
)

select
    file_id,
    'destatis' as source,
    -- Births and deaths cover both German states before unification; these do not.
    case
        when area != 'DEU' then area
        when series like '%population' and year <= 1989 then 'DEU-W'
        when series like 'employ%' and year <= 1990 then 'DEU-W'
        else area
    end as geo,
    year + if(series = 'population' and day = '12-31', 1, 0) as year,
    case series
        when 'population' then if(day = '06-30', 'population_midyear', 'population')
        when 'average_population' then 'population_midyear'
        when 'births_per_1000_women' then 'asfr'
        when 'arrivals' then 'immigrants'
        when 'departures' then 'emigrants'
        when 'net_migration' then 'net_migrants'
        else series
    end as measure,
    sex,
    -- For mothers and migrants, Destatis takes the year less the year of birth.
    {{ staging_age_columns(
        "if(regexp_matches(series, 'births|arrivals|departures|migration'), 'reached', 'completed')"
    ) }},
    citizenship,
    'current' as territory,
    flag,
    value
from measures
