-- In a population whose cohorts grow, an open group is younger than in a stationary one, and its
-- death rate understates mortality. From age 100 that no longer matters.
with stable as (
    select
        model.level,
        rates.step / 200 as growth,
        model.age,
        model.mx,
        model.alive * exp(-rates.step / 200 * model.age) as alive
    from {{ ref('int_model_mortality') }} as model
    cross join generate_series(-6, 16) as rates (step)
    where model.age >= 55
)

select
    level,
    growth,
    age as open_age,
    sum(alive * mx) over older / sum(alive) over older as death_rate,
    sum(alive) over older / sum(alive) over ten_younger as relative_size
from stable
window
    older as (partition by level, growth order by age desc),
    ten_younger as (
        partition by level, growth order by age rows between 10 preceding and 1 preceding
    )
qualify age >= 65 and (age < 100 or growth = 0)
