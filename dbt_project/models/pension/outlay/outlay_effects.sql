-- Means, because they add up and quantiles do not.
{% call(in_part, is_preview) pension_with_preview('run, policy, year') %}
    -- As in outlay_shares, a union stands in for a join.
    with means_and_bases as (
        select
            run,
            geo,
            policy,
            year,
            {{ pension_outlay_each('avg(%s)') }},
            count(*) as trajectories
        from ({{ pension_outlay_paths(in_part, is_preview) }})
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
        {{ pension_outlay_each('%s * max(base_share) over (partition by run, policy)') }},
        trajectories
    from means_and_bases
    qualify year is not null
{% endcall %}
