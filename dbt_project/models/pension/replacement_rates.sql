{{ config(
    post_hook="{{ forecast_describe_summary('first pension as a fraction of the last wage') }}"
) }}

with rates as (
    select
        cohorts.run,
        cohorts.geo,
        cohorts.policy,
        cohorts.cohort,
        cohorts.career_saved,
        schemes.scheme,
        case schemes.scheme
            when 'pay_as_you_go' then cohorts.pay_as_you_go
            when 'funded' then cohorts.funded
            when 'mixed' then cohorts.mixed
        end as rate
    from {{ ref('replacement_trajectories') }} as cohorts
    cross join (values ('pay_as_you_go'), ('funded'), ('mixed')) as schemes (scheme)
)

select
    run,
    geo,
    policy,
    cohort,
    career_saved,
    scheme,
    {{ forecast_summary('rate') }}
from rates
group by run, geo, policy, cohort, career_saved, scheme
order by run, policy, scheme, cohort
