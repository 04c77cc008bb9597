{{ config(materialized='ephemeral') }}

with published as not materialized (
    select * from {{ ref('int_usable_values') }}
),

-- A later file of the user's own corrects single values of an earlier one.
corrected as not materialized (
    select * from published
    where source != 'tidy'
    union all
    select
        * replace (
            arg_max(value, file_id) over (
                partition by geo, year, measure, sex, nationality, age_kind, age_from, age_to
            ) as value
        )
    from published
    where source = 'tidy'
),

-- Exposure at childbearing ages is whole for fertility, even where it is not for mortality.
named as (
    select
        * replace (
            unnest(case
                when measure != 'exposure' or source = 'hmd' then [measure]
                when source = 'hfd' then ['mother_exposure']
                when sex = 'female' and age_from >= 12 and age_to <= 55
                    then [measure, 'mother_exposure']
                else [measure]
            end) as measure,
            if(age_from = 0 and age_to is null, 'all', age_kind) as age_kind
        )
    from corrected
)

select
    named.file_id,
    named.source,
    named.vintage,
    named.geo,
    named.year,
    named.measure,
    named.sex,
    named.nationality,
    named.territory,
    named.age_kind,
    named.flag,
    least(greatest(named.age_from, rules.youngest), rules.oldest) as age_from,
    least(greatest(coalesce(named.age_to, rules.oldest), rules.youngest), rules.oldest) as age_to,
    coalesce(named.age_to <= rules.youngest or named.age_from >= rules.oldest, false) as is_at_edge,
    -- A group's fertility rate counts once per year of age, so that the cells add up to the TFR.
    -- "Under 15" and "50 and over" are per woman of the adjoining five years.
    named.value * case
        when named.measure != 'asfr' or named.age_kind in ('all', 'unknown') then 1
        when named.age_to is null then if(named.age_from in (40, 45, 50), 5, 1)
        when named.age_from < 10 then if(named.age_to in (14, 19), 5, 1)
        else named.age_to - named.age_from + 1
    end as value
from named
inner join {{ ref('measure_rules') }} as rules on named.measure = rules.measure
