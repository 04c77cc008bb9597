{% set views = {
    'indicator_trajectories': forecast_indicator_names(),
    'price_index_trajectories': [
        'price_index', 'wage_index', 'real_wage_index', 'productivity_index',
    ],
    'pension_trajectories': [
        'premium_rate', 'benefit_level', 'subsidy_share', 'subsidy_rate', 'retirement_age',
    ],
} %}
{% set outcomes = views.values() | sum(start=[]) %}

with refusal as (
    select
        case
            when run_name is null or run_name not in (select run from {{ ref('runs') }})
                then format('There is no run {}. See the view runs.', coalesce(run_name, 'NULL'))
            when not coalesce(list_contains({{ outcomes }}, outcome_name), false)
                then 'The outcome must be one of {{ outcomes | join(", ") }}.'
            when
                list_contains({{ views.pension_trajectories }}, outcome_name)
                and not exists (
                    select 1 from {{ ref('run_policies') }}
                    where run = run_name and policy = policy_name
                )
                then format(
                    'The run has no results for {}. See run_policies and policy_problems.',
                    coalesce(policy_name, 'NULL')
                )
        end as reason
)

{% for view, names in views.items() %}
    select
        trajectory,
        year,
        case outcome_name
            {% for name in names %}
                when '{{ name }}' then {{ name }}
            {% endfor %}
        end as value
    from {{ ref(view) }}
    where
        run = run_name
        and list_contains({{ names }}, outcome_name)
        and value is not null
        {% if view == 'pension_trajectories' %}and policy = policy_name{% endif %}
    union all
{% endfor %}
-- Every column raises, so that no use of the result can optimise the refusal away.
select
    error(reason) as trajectory,
    error(reason) as year,
    error(reason) as value
from refusal
where reason is not null
