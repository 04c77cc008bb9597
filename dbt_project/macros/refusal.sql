{# Rows that raise the `reason` of the CTE `refusal`, if it has one, whichever columns are read. #}
{% macro refusal_rows(columns) -%}
    select {% for name in columns %}error(reason) as {{ name }}{{ ', ' if not loop.last }}{% endfor %}
    from refusal
    where reason is not null
{%- endmacro %}
