{{ config(post_hook="{{ forecast_describe_summary('fraction of GDP') }}") }}

select
    results.run,
    results.geo,
    results.policy,
    results.year,
    {{ forecast_summary('bases.base_share * results.outlay_index') }},
    count(*) as trajectories
from {{ ref('pension_results') }} as results
inner join {{ ref('outlay_bases') }} as bases
    on results.run = bases.run and results.policy = bases.policy
where results.outlay_index is not null
group by results.run, results.geo, results.policy, results.year
order by results.run, results.policy, results.year
