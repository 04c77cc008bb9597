{# A policy has at most one schedule of each pair. #}
{% set ages = 'coalesce(retirement_age_by_year, retirement_age_by_cohort)' %}
{% set shares = 'coalesce(subsidy_share_by_year, other_contributions_by_year)' %}

select
    *,
    case
        when not list_contains({{ pension_rules() | list }}, rule) then 'unknown_rule'
        when is_ambiguous then 'ambiguous'
        when not has_cells then 'no_cells'
        when rule = 'german_law' and geo != 'DEU' then 'not_germany'
        when rule = 'german_law' and jump_off < first_rate_year then 'too_early'
        when rule = 'german_law' and len(years_without_population) > 0 then 'no_population'
        when base_premium_rate is null or base_retirement_age is null then 'no_law'
        when subsidy_share_by_year is not null and base_subsidy_share is null then 'no_subsidy'
        when weight_by_employment and not has_employment then 'no_employment'
        when employment_change_year <= acts_from then 'change_too_early'
        when {{ pension_repeats_a_year(ages) }} then 'repeated_year'
        when {{ pension_repeats_a_year(shares) }} then 'repeated_year'
        when retirement_link = 'none' then null
        when link_from_year < {{ pension_earliest_link_year() }} then 'link_too_early'
    end as fault
from {{ ref('pension_settings') }}
