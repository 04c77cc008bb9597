{% set preview = "part = 'preview' and trajectory <= 10" %}
{% set paths %}
    select run, geo, unnest(range(1, trajectories + 1))::integer as trajectory
    from {{ ref('runs') }}
{% endset %}

{% call(in_part, is_preview) with_preview(preview, order='run, policy, trajectory, year') %}
    -- As in outlay_shares, a union stands in for a join.
    with paths_and_bases as (
        select * from ({{ pension_outlay_paths(in_part, is_preview) }})
        union all by name
        select
            bases.run,
            paths.geo,
            bases.policy,
            bases.base_share,
            paths.trajectory
        from {{ ref('outlay_bases') }} as bases
        inner join ({{ paths }}) as paths on bases.run = paths.run  -- noqa: ST05
        where {{ "bases.part = 'preview'" if is_preview else 'true' }}
    )

    select
        run,
        geo,
        policy,
        trajectory,
        year,
        {{ pension_outlay_each('%s * max(base_share) over own') }}
    from paths_and_bases
    window own as (partition by run, geo, policy, trajectory)
    qualify year is not null
{% endcall %}
