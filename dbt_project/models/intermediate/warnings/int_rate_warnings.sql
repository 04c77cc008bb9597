{{ config(materialized='ephemeral') }}

with years as (
    select
        *,
        if(topic = 'mortality', 'asmr', 'asfr') as rates,
        if(topic = 'mortality', 'deaths', 'births') as counts
    from {{ ref('int_rate_choices') }}
),

exposures as (
    select geo, year, 'mortality' as topic, source, method from {{ ref('int_exposure_choices') }}
    union all
    select geo, year, 'fertility' as topic, source, method from {{ ref('int_mothers') }}
    where age = 30
)

select geo, year, rates as measure, 'No rates: the counts have no exposure or stock.' as warning
from years
where not (uses_rates or has_exposure)
union all
select geo, year, counts as measure, 'Counts by age are implied by rates and exposure.' as warning
from years
where counts_id is null and has_exposure
union all
select
    geo,
    year,
    years.rates as measure,
    unnest([
        case exposures.method
            when 'mean of stocks' then 'Exposure is the mean of two stocks on 1 January.'
            when 'midyear stock' then 'Exposure is the stock on 1 July.'
            when 'between censuses' then 'Exposure is interpolated between two censuses.'
            when 'carried stock'
                then
                    'Provisional: exposure is a stock of another year, carried by births, deaths '
                    || 'and any recorded migrants.'
            when 'opening stock' then 'Provisional: with no closing stock, exposure lacks migrants.'
        end,
        case
            when exposures.source != years.source and not years.uses_rates
                then format('Counts are from {}, exposure from {}.', years.source, exposures.source)
        end
    ]) as warning
from years
inner join exposures using (geo, year, topic)
where not years.uses_rates or years.counts_id is null
union all
select
    geo,
    year,
    'asmr' as measure,
    if(
        age >= 80,
        'Rates of the oldest, where few are at risk, come from a fitted curve.',
        'Ages under 80 with next to nobody at risk have the rates of a model schedule.'
    ) as warning
from {{ changed_areas_of(ref('mortality_rates')) }}
where is_closed
union all
select geo, year, 'asfr' as measure, 'Births at an age without women have no rate.' as warning
from {{ changed_areas_of(ref('fertility_rates')) }}
where births > 0 and asfr = 0 and exposure is null
union all
select
    geo,
    year,
    if(indicator = 'tfr', 'asfr', 'asmr') as measure,
    indicator || ' is not credible. Are all counts in persons, and rates fractions?' as warning
from {{ changed_areas_of(ref('observed_indicators')) }}
where
    (indicator = 'tfr' and value not between 0.3 and 12)
    or (indicator in ('e0_female', 'e0_male') and value not between 8 and 100)
