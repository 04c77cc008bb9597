{{ config(
    post_hook="{{ forecast_describe_summary('unit of that column in indicator_trajectories') }}"
) }}

-- A branch per indicator: a filter on one of them leaves the other columns unread.
with summaries as (
    {% for name in forecast_indicator_names() %}
        select
            run,
            year,
            '{{ name }}' as indicator,
            {{ forecast_summary(name) }}
        from {{ ref('forecast_indicators') }}
        where {{ name }} is not null
        group by run, year
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
)

select
    runs.run,
    runs.geo,
    summaries.* exclude (run)  -- noqa: RF02
from summaries
inner join {{ ref('runs') }} as runs on summaries.run = runs.run
order by runs.run, summaries.indicator, summaries.year
