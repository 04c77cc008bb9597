with checks as (
    select
        *,
        '''' || replace(policy, '''', '''''') || '''' as policy_text,
        '''' || replace(geo, '''', '''''') || '''' as geo_text,
        coalesce(base_premium_rate, 0.2) as rate,
        coalesce(base_retirement_age, 65) as age
    from {{ ref('pension_checks') }}
    where fault is not null
)

select
    *,
    case
        when is_bundled
            then format(
                'insert into pension_policies '
                || '(policy, geo, rule, base_retirement_age, base_premium_rate) '
                || 'values ({}, {}, ''{}'', {}, {})',
                policy_text, geo_text, rule, age, rate
            )
        when is_for_every_area
            then format(
                'insert into pension_policies select * replace ({} as geo, '
                || '{} as base_retirement_age, {} as base_premium_rate) '
                || 'from pension_policies where policy = {} and geo is null',
                geo_text, age, rate, policy_text
            )
        else format(
            'update pension_policies set base_retirement_age = {}, base_premium_rate = {} '
            || 'where policy = {} and geo = {}',
            age, rate, policy_text, geo_text
        )
    end as law_statement
from checks
