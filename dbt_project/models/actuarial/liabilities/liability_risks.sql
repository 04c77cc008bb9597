{% set risks = {
    'trend': 'trend_value',
    'interest': 'interest_effect',
    'level': 'level_effect',
    'chance': 'chance_effect',
    'all': 'trend_value + interest_effect + level_effect + chance_effect',
} %}

with liabilities as (
    select * from {{ source('actuarial', 'liabilities') }}
),

risks as (
    {% for risk, value in risks.items() %}
        select
            portfolio,
            run,
            '{{ risk }}' as risk,
            stddev_pop({{ value }}) as std_dev,
            quantile_cont({{ value }}, 0.995::double) - avg({{ value }}) as margin,
            avg(trend_value + interest_effect) as best_estimate
        from liabilities
        group by portfolio, run
        union all
    {% endfor %}
    select
        portfolio,
        run,
        'standard_shock' as risk,
        null as std_dev,
        avg(shock_effect) as margin,
        avg(trend_value + interest_effect) as best_estimate
    from liabilities
    group by portfolio, run
)

select
    portfolio,
    run,
    risk,
    std_dev,
    case when risk != 'all' then pow(std_dev, 2) end / nullif(
        sum(pow(std_dev, 2)) filter (where risk != 'all') over (partition by portfolio, run), 0
    ) as variance_share,
    margin,
    margin / nullif(best_estimate, 0) as relative_margin
from risks
