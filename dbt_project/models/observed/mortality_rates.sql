with years as (
    select
        slice_id,
        choices.geo,
        choices.year,
        choices.sex,
        choices.source,
        choices.uses_rates or choices.has_exposure as has_rates,
        coalesce(choices.counts_source, if(choices.has_exposure, 'implied', null)) as deaths_source,
        coalesce(
            exposures.source,
            if(choices.uses_rates and choices.counts_id is not null, 'implied', null)
        ) as exposure_source,
        fits.closed_from,
        fits.intercept,
        fits.slope
    from {{ ref('int_rate_choices') }} as choices
    left join {{ ref('int_exposure_choices') }} as exposures using (slice_id)
    left join {{ ref('int_old_age_fits') }} as fits using (slice_id)
    where choices.topic = 'mortality'
),

closed as (
    select
        rates.*,
        years.geo,
        years.year,
        years.sex,
        years.source,
        years.deaths_source,
        years.exposure_source,
        case
            when not years.has_rates then null
            when rates.age >= years.closed_from
                then {{ observed_logistic('years.intercept + years.slope * rates.age') }}
            -- Nobody, or next to nobody, of a younger age: only tiny areas have this.
            when rates.rate is null or (rates.rate > 1 and coalesce(rates.exposure, 0) < 5)
                then standard.mortality
        end as fitted
    from {{ ref('int_death_rates') }} as rates
    inner join years using (slice_id)
    inner join {{ ref('int_standard_ages') }} as standard on rates.age = standard.age
)

select
    geo,
    year::integer as year,
    sex,
    age,
    coalesce(deaths, exposure * coalesce(rate, round(fitted, 10))) as deaths,
    exposure,
    coalesce(round(fitted, 10), rate) as asmr,
    source,
    deaths_source,
    exposure_source,
    fitted is not null as is_closed
from closed
order by slice_id, age
