{% set preview = "part = 'preview' and trajectory <= 10" %}

{% call(in_part, is_preview) with_preview(preview, order='run, policy, trajectory, year') %}
    select
        run,
        geo,
        policy,
        trajectory,
        year,
        retirement_age,
        premium_rate,
        benefit_level,
        subsidy_share,
        subsidy_rate
    from {{ pension_results_of_part(is_preview) }}
    where {{ in_part }}
{% endcall %}
