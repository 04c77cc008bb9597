{{ config(materialized='ephemeral') }}

select
    geo,
    year,
    'population' as measure,
    unnest([
        case
            when method = 'carried forward'
                then
                    '1 January is the mid-year stock before it, carried on by half a year of '
                    || 'births, deaths and migration as it last was.'
            when is_from_midyear then '1 January is the mean of the mid-year stocks around it.'
        end,
        case
            when method = 'interpolated' and not is_yearly
                then 'Between censuses, each cohort is interpolated with its births and deaths.'
        end
    ]) as warning
from {{ ref('int_january_years') }}
union all
select
    geo,
    year,
    'population' as measure,
    'Check the mid-year stock: to give 1 January, it needs the stock of a neighbouring year, or '
    || 'the births and deaths of its own year or the year before.' as warning
from {{ ref('int_stock_years') }}
anti join {{ ref('population') }} using (geo)
where place = 'published'
