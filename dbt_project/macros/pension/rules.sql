{#
    Each rule, with the model in its folder that gives its rows of pension_results. dbt must
    know these models before it has read them, so they cannot be found by their folders.
#}
{% macro pension_rules() %}
    {{ return({
        'constant_benefit': 'pension_balance',
        'constant_premium': 'pension_balance',
        'split_burden': 'pension_balance',
        'german_law': 'german_law_trajectories',
    }) }}
{% endmacro %}


{# The names of the rules that `model` serves, as a list in SQL. #}
{% macro pension_rules_of(model) -%}
    {{ pension_rules().items() | selectattr(1, 'eq', model) | map('first') | list }}
{%- endmacro %}
