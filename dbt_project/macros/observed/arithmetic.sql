{% macro observed_logistic(logit) -%}
    (1 / (1 + exp(-({{ logit }}))))
{%- endmacro %}

{% macro observed_within(value, bound) -%}
    greatest(least({{ value }}, {{ bound }}), -{{ bound }})
{%- endmacro %}

{# Multiples of 2^-16 add up exactly, so that a sum is the same in any order. #}
{% macro observed_summable(persons) -%}
    (round(({{ persons }}) * 65536) / 65536)
{%- endmacro %}

{# Where the sexes of the newborn are unknown, there are 105 boys to 100 girls. #}
{% macro observed_share_of_births(sex, share_of_boys) -%}
    if(
        {{ sex }} = 'male',
        coalesce({{ share_of_boys }}, 105 / 205), 1 - coalesce({{ share_of_boys }}, 105 / 205)
    )
{%- endmacro %}
