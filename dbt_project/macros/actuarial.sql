{# The summary columns, each from `expression` with its own name in place of %s. #}
{% macro actuarial_summary(expression) -%}
    {%- for name in ['mean'] + forecast_probabilities() | list -%}
        {{ expression % name }} as {{ name }}{{ ', ' if not loop.last }}
    {%- endfor -%}
{%- endmacro %}
