{# The summary by year of `one` less `other`, two calls of the macro outcome, paired by trajectory. #}
{% macro pension_paired_difference(one, other) %}
    select
        year,
        count(*) as trajectories,
        avg((round(one.value - other.value, 12) > 0)::integer) as probability_higher,
        {{ forecast_summary('one.value - other.value') }}
    from {{ one }} as one
    inner join {{ other }} as other using (trajectory, year)
    group by year
    order by year
{% endmacro %}
