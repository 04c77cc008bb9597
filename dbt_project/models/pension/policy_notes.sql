with topics (topic) as (
    values ('subsidy'), ('replacement_rate'), ('retirement_age'), ('premium_cap')
),

on_settings as (
    select
        own.run,
        own.geo,
        own.policy,
        topics.topic,
        case
            when topics.topic = 'subsidy' and own.base_subsidy_share is null
                then format(
                    'The state''s subsidy in {} is not known, so none is given. '
                    || 'Set base_subsidy_share.',
                    own.jump_off
                )
            when
                topics.topic = 'replacement_rate'
                and own.has_economy and own.base_replacement_rate is null
                then
                    'The pay-as-you-go pension as a share of the wage is not known, so neither it '
                    || 'nor a mixed pension is given. Set base_replacement_rate.'
            when
                topics.topic = 'retirement_age'
                and abs(own.retirement_age - own.base_retirement_age) > 0.5
                then format(
                    'The age of {:g} holds at once, from {}. '
                    || 'To phase it in, use retirement_age_by_cohort.',
                    own.retirement_age, own.acts_from
                )
            when topics.topic = 'premium_cap' and own.premium_cap < own.base_premium_rate
                then format(
                    'The cap of {:g}% is below the first premium, {:g}%, and binds at once.',
                    100 * own.premium_cap, 100 * own.base_premium_rate
                )
        end as note
    from {{ ref('pension_checks') }} as own
    cross join topics
    where own.fault is null
)

select * from on_settings
where note is not null
union all
select
    run,
    geo,
    policy,
    'outlay' as topic,
    format(
        'Outlay as a share of GDP is not known for {}, so none is given. Set base_outlay_share.',
        base_year
    ) as note
from {{ ref('outlay_figures') }}
where given_share is null and not is_carried
union all
select
    run,
    geo,
    policy,
    'trajectories' as topic,
    format(
        'In {} of the trajectories there is a year without contributors or without pensioners, '
        || 'first in {}. They are left out of those years, so the intervals understate the risk.',
        trajectories, first_year
    ) as note
from {{ ref('pension_gaps') }}
union all
-- So low a floor seldom binds, and is more likely meant as a share of the wage.
select
    null as run,
    geo,
    policy,
    'benefit_floor' as topic,
    format(
        'A floor of {:g}% lets pensions fall by {:g}% against wages. It is a share of the level at '
        || 'the start: to hold that level, such as Germany''s 48%, set benefit_floor to 1.',
        100 * benefit_floor, 100 - 100 * benefit_floor
    ) as note
from {{ source('analyst', 'pension_policies') }}
where benefit_floor < 0.6
union all
-- Those born after 2020 retire beyond the usual horizon, and no reform is dated before 2000.
select
    null as run,
    geo,
    policy,
    'retirement_age_by_cohort' as topic,
    format(
        'The schedule starts with those born in {}, because retirement_age_by_cohort takes years '
        || 'of birth. For calendar years, use retirement_age_by_year.',
        {{ pension_first_scheduled_year('retirement_age_by_cohort') }}
    ) as note
from {{ source('analyst', 'pension_policies') }}
where {{ pension_first_scheduled_year('retirement_age_by_cohort') }} > 2020
union all
select
    null as run,
    geo,
    policy,
    'retirement_age_by_year' as topic,
    format(
        'The schedule starts in {}, so it acts at once: retirement_age_by_year takes calendar '
        || 'years. For years of birth, use retirement_age_by_cohort.',
        {{ pension_first_scheduled_year('retirement_age_by_year') }}
    ) as note
from {{ source('analyst', 'pension_policies') }}
where {{ pension_first_scheduled_year('retirement_age_by_year') }} < 2000
