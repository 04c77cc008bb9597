{#
    Whether `number` can be meant for values from `lowest` to `highest`; if not, an error. It cannot
    if it is far from all of them, and would be near them as per cent, thousands or millions.
#}
{% macro pension_is_in_unit(number, lowest, highest) -%}
    case
        {% for unit, factor in {'per cent': '0.01', 'thousands': '1e3', 'millions': '1e6'}.items() %}
            when
                {% if unit == 'per cent' -%}
                    abs({{ number }}) > 3 * greatest(abs({{ lowest }}), abs({{ highest }}))
                {%- else -%}
                    {{ number }} > 0 and {{ number }} < {{ lowest }} / 30
                {%- endif %}
                and {{ number }}::double * {{ factor }}
                between {{ lowest }} - abs({{ lowest }}) / 2 and {{ highest }} + abs({{ highest }})
                then error(format(
                    '{:.10g} is far from every value of this outcome, which lies between {:.4g} and '
                    || '{:.4g}. If you mean {{ unit }}, write {:.10g}.',
                    {{ number }}::double, {{ lowest }}::double, {{ highest }}::double,
                    {{ number }}::double * {{ factor }}
                ))
        {% endfor %}
        else true
    end
{%- endmacro %}
