{{ config(
    post_hook="{{ forecast_describe_summary('unit of that column in region_trajectories') }}"
) }}

-- A branch per indicator: a filter on one of them leaves the other columns unread.
with summaries as (
    {% for name in region_additive_names() + ['old_age_ratio'] %}
        select
            run,
            geo,
            year,
            '{{ name }}' as indicator,
            {{ forecast_summary(name) }}
        from {{ ref('region_trajectories') }}
        where {{ name }} is not null
        group by run, geo, year
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
)

select * from summaries
order by run, geo, indicator, year
