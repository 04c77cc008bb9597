with rates as not materialized (
    select
        rates.*,
        -- Published rates without counts are weighted like a life table of 100,000 births a year.
        coalesce(rates.exposure, 1e5 * standard.alive) as at_risk
    from {{ ref('int_death_rates') }} as rates
    inner join {{ ref('int_standard_ages') }} as standard on rates.age = standard.age
    where rates.age >= 65
),

thin_ages as (
    select slice_id, min(age) as closed_from
    from rates
    where age >= 80 and (at_risk < 100 or coalesce(rate, 0) = 0 or rate > 1)
    group by all
),

-- Pooling five ages leaves few zeros, which a logit cannot take.
pooled as (
    select
        slice_id,
        thin_ages.closed_from,
        {{ observed_mean_over_age('rates.age', 'rates.at_risk') }} as pooled_age,
        sum(rates.rate * rates.at_risk order by age) as deaths,
        {{ observed_mean_over_age('rates.rate', 'rates.at_risk') }} as rate
    from rates
    inner join thin_ages using (slice_id)
    where rates.age between thin_ages.closed_from - 15 and thin_ages.closed_from - 1
    group by slice_id, thin_ages.closed_from, (thin_ages.closed_from - 1 - rates.age) // 5
),

-- The standard schedule counts as ten deaths at the highest age and half a death at 80, so it
-- decides only where the data cannot.
points as (
    select
        slice_id,
        closed_from,
        pooled_age as age,
        ln(rate / (1 - rate)) as logit,
        deaths * (1 - rate) as weight
    from pooled
    where rate > 0 and rate < 1
    union all by name
    select
        thin_ages.*,
        anchors.age,
        {{ observed_final_logit() }}
        - {{ observed_standard_level() }} / 400 * ({{ var('open_age') }} - anchors.age) as logit,
        anchors.weight
    from thin_ages
    cross join (values (80, 0.5), ({{ var('open_age') }}, 10)) as anchors (age, weight)
)

select
    slice_id,
    closed_from,
    {{ observed_mean_over_age('age', 'weight') }} as mean_age,
    {{ observed_mean_over_age('logit', 'weight') }} as mean_logit,
    greatest(
        ({{ observed_mean_over_age('age * logit', 'weight') }} - mean_age * mean_logit)
        / ({{ observed_mean_over_age('age * age', 'weight') }} - mean_age * mean_age),
        0
    ) as slope
from points
group by slice_id, closed_from
