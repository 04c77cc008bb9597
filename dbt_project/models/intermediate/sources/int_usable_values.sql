{{ config(materialized='ephemeral') }}

with unused as (
    select * from {{ ref('int_loaded_years') }}
    where not is_used
)

select
    observations.* replace (
        if(observations.measure = 'qx', 'asmr', observations.measure) as measure,
        case
            -- What cannot be a probability stays as it is, and is called out as not credible.
            when observations.measure != 'qx' or observations.value > 1 then observations.value
            else {{ observed_rate_of_qx(
                'observations.value', 'observations.age_from', 'observations.age_to',
                'observations.sex'
            ) }}
        end as value
    )
from {{ changed_areas_of(ref('stg_observations')) }} as observations
anti join unused using (file_id, geo, measure, year)
-- That everyone in a life table's last class dies says nothing about their rate.
where observations.measure != 'qx' or (observations.age_to is not null and observations.value != 1)
