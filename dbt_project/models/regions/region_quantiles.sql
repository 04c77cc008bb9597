{{ config(
    post_hook="{{ forecast_describe_summary('unit of that column in region_trajectories') }}"
) }}

{% set names = (region_additive_names() + ['old_age_ratio']) | sort %}
{% set previewed = names[:5] %}

-- SQLFluff misreads the indents of a loop within a call. -- noqa: disable=LT02
{% call(in_part, is_preview) with_preview(region_first(1), order='run, geo, indicator, year') %}
    -- A branch per indicator: a filter on one of them leaves the other columns unread.
    {% for name in (previewed if is_preview else names) %}
        select
            run,
            geo,
            year,
            '{{ name }}' as indicator,
            {{ forecast_summary(name) }}
        from {{ ref('region_trajectories') }}
        where {{ name }} is not null {% if name in previewed %}and {{ in_part }}{% endif %}
        group by run, geo, year
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
{% endcall %}
