{% for model in pension_rules().values() | unique %}
    select
        run,
        geo,
        policy,
        {{ 'part' if model == 'pension_balance' else "'rest' as part" }},
        trajectory,
        year,
        retirement_age,
        premium_rate,
        benefit_level,
        subsidy_share,
        subsidy_rate,
        contributors,
        pensioners,
        outlay_index
    from {{ ref(model) }}
    {{ 'union all' if not loop.last }}
{% endfor %}
