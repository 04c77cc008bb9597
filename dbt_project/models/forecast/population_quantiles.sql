{{ config(post_hook="{{ forecast_describe_summary('persons') }}") }}

{% set band = 14 %}
{% set preview %}
    run = {{ first_run('has_cells') }} and year = {{ first_run('has_cells', 'jump_off') }}
{% endset %}

-- SQLFluff misreads the indents of a loop within a call. -- noqa: disable=LT02
{% call(in_part, is_preview) with_preview(preview, order='run, year, sex, age') %}
    -- Exact quantiles hold all their values in memory, so ages are taken one band after another.
    with summaries as (
        {% for first in range(0, var('open_age') + 1, band) %}
            select
                run,
                year,
                sex,
                age,
                {{ forecast_summary('persons') }}
            from ({{ forecast_cells_by_age(first, [first + band - 1, var('open_age')] | min, in_part) }})
            -- Every trajectory starts from the same population, so the first stands for all.
            {% if is_preview %}where trajectory = 1{% endif %}
            group by run, year, sex, age
            {% if not loop.last %}union all{% endif %}
        {% endfor %}
    )

    select
        summaries.run,
        runs.geo,
        summaries.* exclude (run)  -- noqa: RF02
    from summaries
    inner join {{ ref('runs') }} as runs on summaries.run = runs.run
{% endcall %}
