with chosen as (
    select *, if(measure in ('deaths', 'asmr'), 'mortality', 'fertility') as topic
    from {{ ref('int_choices') }}
    where preference = 1 and (measure in ('deaths', 'asmr') and sex != 'all' or (
        measure in ('births', 'asfr') and sex = 'all'
    ))
),

counts as (
    select * from chosen
    where measure in ('deaths', 'births')
),

rates as (
    select * from chosen
    where measure in ('asmr', 'asfr')
),

exposures as (
    select geo, year, 'mortality' as topic, method from {{ ref('int_exposure_choices') }}
    union all
    select geo, year, 'fertility' as topic, method from {{ ref('int_mothers') }}
),

with_exposure as (
    select
        geo, year, topic,
        bool_and(method in ('between censuses', 'carried stock')) as is_estimate
    from exposures
    group by geo, year, topic
),

compared as (
    select
        geo,
        year,
        topic,
        sex,
        slice_id,
        counts.candidate_id as counts_id,
        counts.source as counts_source,
        rates.candidate_id as rates_id,
        rates.source as rates_source,
        with_exposure.geo is not null as has_exposure,
        least(counts.open_age, rates.open_age) as open_age,
        -- Within one source the published rate stands, unless the counts are finer or newer.
        case
            when counts_id is null or rates_id is null then rates_id is not null
            when not has_exposure or with_exposure.is_estimate then true
            when counts.source != rates.source then rates.source_rank <= counts.source_rank
            when counts.age_kind != rates.age_kind then rates.age_kind = 'completed'
            when counts.has_groups != rates.has_groups then counts.has_groups
            else not coalesce(counts.as_of > rates.as_of, false)
        end as prefers_rates
    from counts
    full join rates using (geo, year, topic, sex, slice_id)
    left join with_exposure using (geo, year, topic)
)

select
    * exclude (rates_id, rates_source, prefers_rates),
    bool_and(prefers_rates) over (partition by geo, year, topic) as uses_rates,
    if(uses_rates, rates_id, null) as rates_id,
    if(uses_rates, rates_source, counts_source) as source
from compared
