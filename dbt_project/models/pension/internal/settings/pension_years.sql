{% set ages = pension_ages() %}
{% set cohorts_age = pension_scheduled('retirement_age_by_cohort', 'year - age - 1') %}
{% set is_balanced = 'list_contains(%s, rule)' % pension_rules_of('pension_balance') %}

-- The first policies of pension_balance, enough for 100 rows, are the preview of the views.
with settings as (
    select
        *,
        case
            when {{ is_balanced }} and coalesce(sum(last_year - jump_off + 1) over earlier, 0) < 100
                then 'preview'
            else 'rest'
        end as part
    from {{ ref('pension_checks') }}
    where fault is null
    window earlier as (
        partition by {{ is_balanced }}
        order by run, policy
        rows between unbounded preceding and 1 preceding
    )
),

years as (
    select
        settings.*,
        steps.step - 1 + case
            when settings.rule = 'german_law'
                then least(settings.jump_off, settings.accounts_year)
            else settings.jump_off
        end as year
    from settings
    cross join {{ ref('forecast_steps') }} as steps
),

by_year as (
    select
        years.*,
        law.retirement_age as statutory_age,
        law.premium_rate as statutory_premium_rate,
        coalesce(
            {{ pension_scheduled('years.retirement_age_by_year', 'years.year') }},
            years.retirement_age,
            law.retirement_age,
            years.base_retirement_age
        ) as period_age
    from years
    left join {{ ref('pension_law') }} as law on years.law_geo = law.geo and years.year = law.year
    where years.year <= years.last_year
)

select
    *,
    rule = 'german_law' and year >= accounts_year as has_accounts,
    case
        when year < acts_from then statutory_age
        when retirement_age_by_cohort is null then period_age
        -- As in pension_law, the age that divides the population as the cohorts' own ages do.
        else {{ ages.earliest }} + list_sum(list_transform(
            range({{ ages.earliest }}, {{ ages.latest }}),
            lambda age: {{ pension_share_below('coalesce(%s, period_age)' % cohorts_age, 'age') }}
        ))
    end as scheduled_age,
    coalesce(
        {{ pension_scheduled('subsidy_share_by_year', 'year') }}, base_subsidy_share
    ) as planned_subsidy_share,
    coalesce(
        employment_change
        * least(greatest((year - acts_from) / (employment_change_year - acts_from), 0), 1),
        0
    ) as employment_shift
from by_year
