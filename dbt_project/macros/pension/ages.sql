{# Work starts at `entry`. A retirement age lies between `earliest` and `latest`. #}
{% macro pension_ages() %}
    {{ return({'entry': 20, 'earliest': 50, 'latest': 85}) }}
{% endmacro %}


{# An age in whole months. #}
{% macro pension_months(age) -%}
    round(12 * ({{ age }}))::integer
{%- endmacro %}


{# The share of those aged `age` on 1 January who are under `retirement_age`, with even birthdays. #}
{% macro pension_share_below(retirement_age, age) -%}
    least(greatest({{ retirement_age }} - {{ age }}, 0), 1)
{%- endmacro %}


{#
    Persons in a row of the stored cells from the earliest retirement age up to `retirement_age`.
    This is pension_share_below for each column. Bisection spares a row most of the comparisons, and
    halves the time.
#}
{% macro pension_seniors_below(retirement_age, first=none, last=none) -%}
    {%- set first = first or pension_ages().earliest -%}
    {%- set last = last or pension_ages().latest - 1 -%}
    {%- set middle = (first + last) // 2 -%}
    {%- if first == last -%}
        {%- set is_end = first in (pension_ages().earliest, pension_ages().latest - 1) -%}
        {{ pension_share_below(retirement_age, first) if is_end else '(%s - %d)' % (retirement_age, first) }}
        * {{ forecast_age_sum(first, first) }}
    {%- else -%}
        case
            when {{ retirement_age }} >= {{ middle + 1 }} then {{ forecast_age_sum(first, middle) }}
                + {{ pension_seniors_below(retirement_age, middle + 1, last) }}
            else {{ pension_seniors_below(retirement_age, first, middle) }}
        end
    {%- endif -%}
{%- endmacro %}


{# Persons of working age who are too young to retire under any policy. #}
{% macro pension_juniors() -%}
    {{ forecast_age_sum(pension_ages().entry, pension_ages().earliest - 1) }}
{%- endmacro %}
