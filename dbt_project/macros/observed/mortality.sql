{# Mean years lived by infants who die (Andreev and Kingkade 2015), from the death rate at age 0. #}
{% macro observed_infant_years(rate, sex) -%}
    case
        when {{ sex }} = 'male' and {{ rate }} < 0.02300 then 0.14929 - 1.99545 * {{ rate }}
        when {{ sex }} = 'male' and {{ rate }} < 0.08307 then 0.02832 + 3.26021 * {{ rate }}
        when {{ sex }} = 'male' then 0.29915
        when {{ rate }} < 0.01724 then 0.14903 - 2.05527 * {{ rate }}
        when {{ rate }} < 0.06891 then 0.04667 + 3.88089 * {{ rate }}
        else 0.31411
    end
{%- endmacro %}

{#
    The death rate of an age class from its probability of dying. A single age inverts life_tables.
    In a wider class the risk is taken to rise by 9.5% with each year of age (Greville).
#}
{% macro observed_rate_of_qx(qx, age_from, age_to, sex) -%}
    {%- set width = '(' ~ age_to ~ ' - ' ~ age_from ~ ' + 1)' -%}
    {%- set mean_risk = '(-ln(1 - ' ~ qx ~ ') / ' ~ width ~ ')' -%}
    case
        when {{ age_to }} = 0
            then {{ qx }} / (1 - {{ qx }} * (
                1 - {{ observed_infant_years(qx ~ ' / (1 - 0.8 * ' ~ qx ~ ')', sex) }}
            ))
        when {{ width }} = 1 then {{ qx }} / (1 - {{ qx }} / 2)
        else {{ mean_risk }} / (1 + 0.095 * pow({{ width }}, 2) / 12 * {{ mean_risk }})
    end
{%- endmacro %}

{# Old-age death rates of all times and places converge; this is their logit at the highest age. #}
{% macro observed_final_logit() -%} 1.25 {%- endmacro %}

{# The model schedule of a rich country today, used where the data do not pick one. #}
{% macro observed_standard_level() -%} 56 {%- endmacro %}
