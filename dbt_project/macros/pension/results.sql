{#
    Where a part of with_preview finds its rows of pension_results. A preview has only policies of
    pension_balance, and naming that model spares DuckDB the planning of the other rules.
#}
{% macro pension_results_of_part(is_preview) -%}
    {{ ref('pension_balance' if is_preview else 'pension_results') }}
{%- endmacro %}


{# with_preview for a view whose rows have the `part` of pension_years. #}
{% macro pension_with_preview(order) %}
    {{ with_preview("part = 'preview'", order, rest="part = 'rest'", caller=caller) }}
{% endmacro %}


{# The summary by run, policy and year of the column `value` of pension_results. #}
{% macro pension_summary(value, condition='true') %}
    {% call(in_part, is_preview) pension_with_preview('run, policy, year') %}
        select
            run,
            geo,
            policy,
            year,
            {{ forecast_summary(value) }},
            count(*) as trajectories
        from {{ pension_results_of_part(is_preview) }}
        where {{ in_part }} and {{ condition }}
        group by run, geo, policy, year
    {% endcall %}
{% endmacro %}
