{{ config(
    post_hook="{{ forecast_describe_summary('unit of that column in indicator_trajectories') }}"
) }}

{% set names = forecast_indicator_names() | sort %}
{% set previewed = names[:6] %}

-- SQLFluff misreads the indents of a loop within a call. -- noqa: disable=LT02
{% call(in_part, is_preview) with_preview('run = ' ~ first_run(), order='run, indicator, year') %}
    with summaries as (
        {% for name in (previewed if is_preview else names) %}
            {{ forecast_indicator_summary(name, in_part if name in previewed else 'true') }}
            {% if not loop.last %}union all{% endif %}
        {% endfor %}
    )

    select
        summaries.run,
        runs.geo,
        summaries.year,
        summaries.indicator,
        {{ forecast_summary_from_list() }}
    from summaries
    inner join {{ ref('runs') }} as runs on summaries.run = runs.run
{% endcall %}
