{{ config(post_hook="{{ forecast_describe_summary('net migrants per year') }}") }}

{% set preview %}
    run = (
        select min(loadings.run) from {{ source('sim', 'loadings') }} as loadings
        where loadings.nationality != 'all'
    )
{% endset %}

{% call(in_part, _) with_preview(preview, order='run, nationality, year') %}
    select
        run,
        geo,
        nationality,
        year,
        {{ forecast_summary('net_migrants') }}
    from {{ ref('nationality_trajectories') }}
    where {{ in_part }}
    group by run, geo, nationality, year
{% endcall %}
