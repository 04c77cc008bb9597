{{ config(post_hook="{{ forecast_describe_summary('unit of the pensions') }}") }}

select
    portfolio,
    run,
    {{ forecast_summary('present_value') }},
    quantile_cont(present_value, 0.995::double) as quantile_99_5,
    avg(expected_value) as best_estimate,
    avg(shocked_value) as shocked_value
from {{ ref('liability_trajectories') }}
group by portfolio, run
