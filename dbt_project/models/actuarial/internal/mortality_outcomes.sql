-- The same indicators as sim/frames/mortality_backtest.py forecasts.
with starts as (
    select distinct
        geo,
        jump_off
    from {{ source('mortality_backtest', 'mortality_fits') }}
),

later as (
    select
        starts.jump_off,
        rates.*,
        rates.year - starts.jump_off as horizon
    from starts
    inner join {{ ref('death_rates') }} as rates
        on starts.geo = rates.geo and starts.jump_off <= rates.year
),

payments as (
    select
        *,
        product(greatest(2 - asmr, 0) / (2 + asmr) / 1.03) over cohort as payment
    from later
    where age = 65 + horizon
    window cohort as (partition by geo, jump_off, sex order by year)
    qualify row_number() over cohort = horizon + 1
)

select
    geo,
    jump_off,
    year,
    concat('asmr', age, '_', sex) as indicator,
    asmr as value
from later
where age % 5 = 0
union all
select
    geo,
    jump_off,
    year,
    concat('annuity65_', sex) as indicator,
    sum(payment) over (partition by geo, jump_off, sex order by year) as value
from payments
