with years as (
    select
        choices.slice_id,
        choices.counts_id,
        choices.rates_id,
        if(exposure_choices.method = 'opening stock', choices.counts_id, null) as carried_id
    from {{ ref('int_rate_choices') }} as choices
    left join {{ ref('int_exposure_choices') }} as exposure_choices using (slice_id)
    where choices.topic = 'mortality'
),

cells as (
    select * from years cross join {{ observed_age_range() }}
),

-- Half of each age's deaths come off the cohort that was carried forward to close the year.
carried_deaths as (
    select
        candidate_id as carried_id,
        age,
        (value + lag(value) over (partition by candidate_id order by age)) / 2 as deaths
    from {{ ref('int_deaths') }}
    where candidate_id in (select years.carried_id from years)
),

joined as (
    select
        cells.*,
        deaths.value as counted_deaths,
        rates.value as published_rate,
        greatest(
            exposures.exposure - coalesce(carried_deaths.deaths, 0) / 2, exposures.exposure / 2
        ) as known_exposure
    from cells
    left join {{ ref('int_exposures') }} as exposures using (slice_id, age)
    left join carried_deaths using (carried_id, age)
    left join {{ ref('int_deaths') }} as deaths
        on cells.counts_id = deaths.candidate_id and cells.age = deaths.age
    left join {{ ref('int_published_death_rates') }} as rates
        on cells.rates_id = rates.candidate_id and cells.age = rates.age
)

select
    slice_id,
    age,
    counted_deaths as deaths,
    coalesce(known_exposure, counted_deaths / nullif(published_rate, 0)) as exposure,
    if(rates_id is null, counted_deaths / nullif(known_exposure, 0), published_rate) as rate
from joined
