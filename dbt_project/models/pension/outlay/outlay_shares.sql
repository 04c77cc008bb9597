{{ config(post_hook="{{ forecast_describe_summary('fraction of GDP') }}") }}

{% call(in_part, is_preview) pension_with_preview('run, policy, year') %}
    -- A join would do the same, but DuckDB could not skip both its sides after the preview.
    with indices_and_bases as (
        select
            run,
            geo,
            policy,
            year,
            {{ forecast_summary('outlay_index') }},
            count(*) as trajectories
        from {{ pension_results_of_part(is_preview) }}
        where {{ in_part }} and outlay_index is not null
        group by run, geo, policy, year
        union all by name
        select * exclude (part) from {{ ref('outlay_bases') }}
        where {{ in_part }}
    )

    select
        run,
        geo,
        policy,
        year,
        {{ forecast_summary_each('%s * max(base_share) over (partition by run, policy)') }},
        trajectories
    from indices_and_bases
    qualify year is not null
{% endcall %}
