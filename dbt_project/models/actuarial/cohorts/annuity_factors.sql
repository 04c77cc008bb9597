{{ config(post_hook="{{ forecast_describe_summary('present value of 1 a year') }}") }}

select
    runs.run,
    runs.geo,
    factors.rate,
    factors.sex,
    factors.birth_year,
    factors.age,
    factors.birth_year + factors.age as year,
    factors.trajectories,
    {{ forecast_summary_each('factors.%s::double') }}
from {{ source('actuarial', 'cohort_quantiles') }} as factors
inner join {{ ref('runs') }} as runs on factors.run = runs.run
where factors.measure = 'annuity'
