{% for table in ['mortality_rates', 'partial_mortality_rates'] %}
    select
        geo,
        year,
        sex,
        age,
        deaths,
        exposure,
        asmr,
        source
    from {{ ref(table) }}
    where asmr is not null
    {{ 'union all' if not loop.last }}
{% endfor %}
