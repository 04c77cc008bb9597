{% set indices = ['price_index', 'wage_index', 'real_wage_index', 'productivity_index'] %}
{% set pensions = [
    'premium_rate', 'benefit_level', 'subsidy_share', 'subsidy_rate', 'retirement_age',
] %}
{% set indicators = forecast_indicator_names() %}
{% set outcomes = indicators + indices + pensions %}
{% set sources = [
    (ref('indicator_trajectories'), indicators, 'true'),
    ('(%s)' % forecast_price_levels('true'), indices, 'true'),
    (ref('pension_results'), pensions, 'policy = policy_name'),
] %}

with refusal as (
    select
        case
            when run_name is null or run_name not in (select run from {{ ref('runs') }})
                then format('There is no run {}. See the view runs.', coalesce(run_name, 'NULL'))
            when not coalesce(list_contains({{ outcomes }}, outcome_name), false)
                then 'The outcome must be one of {{ outcomes | join(", ") }}.'
            when
                list_contains({{ pensions }}, outcome_name)
                and not exists (
                    select 1 from {{ ref('run_policies') }}
                    where run = run_name and policy = policy_name
                )
                then format(
                    'The run has no results for {}. See run_policies and policy_problems.',
                    coalesce(policy_name, 'NULL')
                )
            when
                not list_contains({{ pensions }}, outcome_name)
                and not exists (
                    select 1 from {{ ref('indicator_trajectories') }}
                    where
                        run = run_name and trajectory = 1
                        -- The indices need an economy, as inflation does.
                        and {{ pick_outcome(indicators, otherwise='inflation') }} is not null
                )
                then format(
                    'The run {} did not simulate {}. See forecast_quantiles for what it has.',
                    run_name, outcome_name
                )
        end as reason
)

{% for relation, names, condition in sources %}
    select
        trajectory,
        year,
        {{ pick_outcome(names) }} as value
    from {{ relation }}
    where
        run = run_name
        and list_contains({{ names }}, outcome_name)
        and value is not null
        and {{ condition }}
    union all
{% endfor %}
{{ refusal_rows(['trajectory', 'year', 'value']) }}
