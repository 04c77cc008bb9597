-- A logistic curve through a fixed rate at the highest age, so that its slope sets its level,
-- plus infant, child and background mortality. Level n has the slope n / 400.
with rates as (
    select
        levels.level::integer as level,
        every_age.age,
        0.005 * exp(-3 * every_age.age) + 0.0003 * exp(-0.3 * every_age.age)
        + least(0.0001 * exp(every_age.age / 18), 0.004)
        + 1 / (1 + exp(
            levels.level / 400 * ({{ var('open_age') }} - every_age.age)
            - {{ observed_final_logit() }}
        )) as mx
    from generate_series(24, 84) as levels (level)
    cross join {{ observed_age_range() }} as every_age
)

select
    *,
    exp(mx / 2 - sum(mx) over (partition by level order by age))
    * if(age = {{ var('open_age') }}, 1 / (1 - exp(-mx)), 1) as alive
from rates
