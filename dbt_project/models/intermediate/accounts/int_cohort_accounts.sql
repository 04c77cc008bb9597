-- An exposure of another size than these stocks means deaths of another territory.
with pairs as (
    select
        pairs.*,
        exposures.source != pairs.source and abs(pairs.persons / exposures.persons - 1) > 0.025
            as is_rescaled
    from {{ ref('int_stock_pairs') }} as pairs
    inner join {{ ref('int_exposure_choices') }} as exposures using (slice_id)
),

rates as materialized (
    select
        pairs.slice_id,
        pairs.opening_id,
        pairs.closing_id,
        pairs.is_rescaled,
        mortality.age,
        mortality.asmr,
        mortality.deaths,
        if(mortality.age = 0, {{ observed_infant_years('mortality.asmr', 'sex') }}, null) as a0
    from pairs
    inner join {{ changed_areas_of(ref('mortality_rates')) }} as mortality using (geo, year, sex)
),

squares as (
    select
        rates.slice_id,
        rates.age,
        rates.asmr,
        rates.is_rescaled,
        if(
            rates.is_rescaled, rates.asmr * (opening.value + closing.value) / 2, rates.deaths
        ) as deaths,
        opening.value as opening,
        closing.value as closing,
        -- The share of an age's deaths that befall those who reached it in this year. For infants
        -- the other share equals the mean age at death; later it follows the two cohorts' sizes.
        case
            when rates.age = {{ var('open_age') }} then 1
            when rates.age = 0 then 1 - rates.a0
            else coalesce(closing.value / nullif(opening.value + closing.value, 0), 0.5)
        end as younger_share
    from rates
    inner join {{ ref('int_all_stocks') }} as opening
        on rates.opening_id = opening.candidate_id and rates.age = opening.age
    inner join {{ ref('int_all_stocks') }} as closing
        on rates.closing_id = closing.candidate_id and rates.age = closing.age
)

select
    slice_id,
    age,
    lag(opening, 1, 0) over by_age + if(age = {{ var('open_age') }}, opening, 0) as entering,
    deaths * younger_share + lag(deaths * (1 - younger_share), 1, 0) over by_age as deaths,
    closing as survivors,
    is_rescaled,
    if(age = 0, asmr * younger_share, (asmr + lag(asmr) over by_age) / 2) as hazard
from squares
window by_age as (partition by slice_id order by age)
