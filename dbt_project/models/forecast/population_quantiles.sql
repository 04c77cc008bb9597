{{ config(post_hook="{{ forecast_describe_summary('persons') }}") }}

{% set band = 14 %}

-- Exact quantiles hold all their values in memory, so the ages are taken one band after another.
with summaries as (
    {% for first in range(0, var('open_age') + 1, band) %}
        select
            run,
            year,
            sex,
            age,
            {{ forecast_summary('persons') }}
        from ({{ forecast_cells_by_age(first, [first + band - 1, var('open_age')] | min) }})
        group by run, year, sex, age
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
)

select
    runs.run,
    runs.geo,
    summaries.* exclude (run)  -- noqa: RF02
from summaries
inner join {{ ref('runs') }} as runs on summaries.run = runs.run
order by runs.run, summaries.year, summaries.sex, summaries.age
