{#
    A state is what one year of the German scheme hands to the next. `history` holds all states'
    numbers in one flat list, which DuckDB extends in half the time of a list of structs.
#}
{% macro german_law_state_names() %}
    {{ return([
        'premium_rate', 'pension_value', 'formula_value', 'backlog', 'refunded_share',
        'cap_subsidy', 'reserve',
    ]) }}
{% endmacro %}


{# The struct `state` as a list. #}
{% macro german_law_numbers(state) -%}
    [{% for name in german_law_state_names() %}{{ state }}.{{ name }}, {% endfor %}]
{%- endmacro %}


{# The state whose numbers follow position `offset` in `history`, as a struct. #}
{% macro german_law_state(offset) -%}
    {
        {% for name in german_law_state_names() %}
            '{{ name }}': history[{{ offset }} + {{ loop.index }}],
        {% endfor %}
    }
{%- endmacro %}


{# The premium rate of the state before the newest. #}
{% macro german_law_earlier_rate() -%}
    history[{{ -2 * german_law_state_names() | length }}]
{%- endmacro %}
