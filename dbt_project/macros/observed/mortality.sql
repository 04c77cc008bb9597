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

{# A weighted mean that adds in order of age, so that every build gives the same last digit. #}
{% macro observed_mean_over_age(value, weight) -%}
    (
        sum({{ value }} * {{ weight }} order by age)
        / sum({{ weight }} order by age) filter (where {{ value }} is not null)
    )
{%- endmacro %}

{# Old-age death rates of all times and places converge; this is their logit at the highest age. #}
{% macro observed_final_logit() -%} 1.25 {%- endmacro %}

{# The model schedule of a rich country today, used where the data do not pick one. #}
{% macro observed_standard_level() -%} 56 {%- endmacro %}
