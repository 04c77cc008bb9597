{{ config(post_hook="{{ forecast_describe_summary('scale of the index') }}") }}

{% call(in_part, _) with_preview('run = ' ~ first_run(), order='run, component, series, year') %}
    select
        run,
        geo,
        component,
        series,
        year,
        {{ forecast_summary('value') }}
    from {{ ref('index_trajectories') }}
    where {{ in_part }}
    group by run, geo, component, series, year
{% endcall %}
