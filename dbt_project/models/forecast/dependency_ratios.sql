{{ config(post_hook="{{ forecast_describe_summary('dependants per person of working age') }}") }}

{% set dependants = {'old_age': 'old', 'youth': 'young', 'total': '(young + old)'} %}

with age_groups as not materialized (
    {% for age in [65, 67] %}
        select
            run,
            year,
            {{ age }} as retirement_age,
            population_0_19::double as young,
            population_20_64::double + population_65_plus - population_{{ age }}_plus as working,
            population_{{ age }}_plus::double as old
        from {{ source('sim', 'indicators') }}
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
),

summaries as (
    {% for ratio, persons in dependants.items() %}
        select
            run,
            year,
            '{{ ratio }}' as ratio,
            retirement_age,
            {{ forecast_summary(persons ~ ' / nullif(working, 0)') }}
        from age_groups
        group by run, year, retirement_age
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
)

select
    runs.run,
    runs.geo,
    summaries.* exclude (run)  -- noqa: RF02
from summaries
inner join {{ ref('runs') }} as runs on summaries.run = runs.run
order by runs.run, summaries.ratio, summaries.retirement_age, summaries.year
