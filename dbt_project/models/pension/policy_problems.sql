select
    run,
    geo,
    policy,
    case fault
        when 'ambiguous' then 'Several rows without a geo have this name. Keep one of them.'
        when 'no_cells'
            then 'The run holds no population by age. Simulate it without --summaries-only.'
        when 'not_germany'
            then 'The rule german_law applies to DEU only. Set the row''s geo to ''DEU''.'
        when 'too_early'
            then format('The rule german_law needs a jump-off from {}.', first_rate_year)
        when 'no_population'
            then format(
                'The rule german_law starts from the accounts of {}. Load the population of DEU '
                || 'on 1 January of {}.',
                accounts_year, array_to_string(years_without_population, ', ')
            )
        when 'no_law'
            then format(
                'No pension law is on file for {} in {}. Put the area''s retirement age and '
                || 'premium rate of that year into this, and run it with '
                || 'cohortcast query --write: {}',
                geo, jump_off, law_statement
            )
        when 'no_subsidy'
            then format(
                'The subsidy of {} in {} is not known, so a change of it cannot be worked out. '
                || 'Set base_subsidy_share.',
                geo, jump_off
            )
        when 'no_employment'
            then format(
                'No employment rates of {} are loaded for both sexes at ages 25 to 54. Load them, '
                || 'or clear weight_by_employment, employment_change and employment_response.',
                geo
            )
        when 'change_too_early' then format('Set employment_change_year to after {}.', acts_from)
        when 'repeated_year' then 'A schedule names a year twice. Keep one of its entries.'
        when 'link_too_early'
            then format(
                'A link must start after the jump-off and after the last step of a schedule. '
                || 'Set link_from_year to {} or later.',
                {{ pension_earliest_link_year() }}
            )
    end as problem
from {{ ref('pension_faults') }}
where fault != 'unknown_rule'
union all
select
    null as run,
    geo,
    policy,
    format(
        'There is no rule {}. Set rule to one of {{ pension_rules() | join(", ") }}.', rule
    ) as problem
from {{ source('analyst', 'pension_policies') }}
where not list_contains({{ pension_rules() | list }}, rule)
union all
select
    runs.run,
    runs.geo,
    base.policy,
    'The jump-off has no contributors or no pensioners. Check its population.' as problem
from {{ ref('pension_base_ratios') }} as base
inner join {{ ref('runs') }} as runs on base.run = runs.run
where base.base_ratio is null
union all
select
    null as run,
    own.geo,
    own.policy,
    format(
        'No area {} is loaded. Set geo to {}.',
        own.geo,
        coalesce(min(namesakes.geo), 'a code of the table areas')
    ) as problem
from {{ source('analyst', 'pension_policies') }} as own
left join {{ ref('areas') }} as namesakes
    on lower(trim(own.geo)) in (lower(namesakes.name), lower(namesakes.geo))
where
    own.geo not in (select areas.geo from {{ ref('areas') }} as areas)
    and own.geo not in (select runs.geo from {{ ref('runs') }} as runs)
group by own.geo, own.policy
