with refusal as (
    select
        case
            when (select bool_or(run = run_name and has_cells) from {{ ref('runs') }}) is not true
                then 'No run of that name holds a population by age. See the view runs.'
            when not coalesce(first_age between 0 and least(last_age, {{ var('open_age') }}), false)
                then 'The first age must lie between 0 and the last age, or {{ var("open_age") }}.'
        end as reason
),

by_sex as (
    select
        trajectory,
        year,
        sex,
        0::double
        {% for age in range(var('open_age') + 1) %}
            + case when {{ age }} < first_age or {{ age }} > last_age then 0 else age_{{ age }} end
        {% endfor %} as in_band
    from {{ source('sim', 'cells') }}
    where run = run_name
)

select
    trajectory,
    year,
    sum(in_band) as persons,
    sum(in_band) filter (where sex = 'female') as female,
    sum(in_band) filter (where sex = 'male') as male
from by_sex
group by trajectory, year
union all
{{ refusal_rows(['trajectory', 'year', 'persons', 'female', 'male']) }}
