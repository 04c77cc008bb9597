with rates as not materialized (
    select
        rates.slice_id,
        rates.age,
        rates.rate,
        rates.exposure is null and rates.deaths is null as has_no_counts,
        -- Published rates without counts are weighted like a life table of 100,000 births a year.
        coalesce(rates.exposure, if(has_no_counts, 1e5 * standard.alive, null)) as at_risk,
        -- Who dies in the year of reaching an age can be in neither stock of that age.
        coalesce(rates.rate * at_risk, rates.deaths) as deaths
    from {{ ref('int_death_rates') }} as rates
    inner join {{ ref('int_standard_ages') }} as standard on rates.age = standard.age
    where rates.age >= 65
),

thin_ages as (
    select
        slice_id,
        min(age) filter (
            where age >= 80 and (at_risk < 100 or coalesce(rate, 0) = 0 or rate > 1)
        ) as closed_from,
        max(age) filter (where rate > 0) as oldest_death
    from rates
    group by slice_id
)

select
    slice_id,
    thin_ages.closed_from,
    rates.age,
    -- Among rates without counts, the zeros after the last death stand for nobody at risk.
    coalesce(
        rates.at_risk * rates.deaths >= 0
        and not (rates.has_no_counts and rates.age > thin_ages.oldest_death),
        false
    ) as is_known,
    if(is_known, rates.at_risk, 0) as at_risk,
    if(is_known, rates.deaths, 0) as deaths
from rates
inner join thin_ages using (slice_id)
where rates.age >= thin_ages.closed_from - 15
