{{ config(materialized='ephemeral') }}

select
    geo,
    year,
    measure,
    case
        when not is_observed
            then
                'Not observed, so not used: the figures reach into time that had not passed when '
                || 'their file was loaded. `simulate --assumptions FILE` takes future values.'
        when may_be_projected
            then
                'Check where the observations end: the series runs on into the future, so its '
                || 'last past years may be projected too.'
        when not is_used then 'Not needed: the same file has death rates.'
        when measure = 'qx' then 'Probabilities of dying were converted to death rates.'
    end as warning
from {{ ref('int_loaded_years') }}
union all
select
    geo,
    year,
    'projection' as measure,
    'Check the projection ''' || projection || ''': it lacks a sex or some ages, so it gives no '
    || 'total population.' as warning
from {{ ref('stg_projections') }}
anti join {{ ref('official_projections') }} using (geo, projection, year, indicator)
