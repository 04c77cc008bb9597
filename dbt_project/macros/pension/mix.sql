{# The pension with `share` of the scheme funded. Rights earned before the jump-off are kept. #}
{% macro pension_mix(share) -%}
    ({{ share }} * funded + (1 - {{ share }} * career_saved) * pay_as_you_go)
{%- endmacro %}
