{#
    Stores a calculation in which each year depends on the one before. A recursive CTE would do
    that too, but no filter reaches its scans, so a query of one run would calculate them all.

    A state is a struct of the doubles that `meta.state` names. The model creates DuckDB macros,
    among them `<model>_step(past, given)`, which gives a year's state from the state before and the
    year's inputs. `<model>(first_state, years)` then lists `first_state` and the state after each
    element of `years`.
#}
{% materialization recurrence, adapter='duckdb' %}
    {% call statement('main') %}
        {{ compiled_code }}
        {{ pension_recurrence(this.schema ~ '.' ~ this.identifier, model.config.meta.state) }};
        comment on macro {{ this }} is {{ sql_text(model.description | trim) }};
    {% endcall %}
    {% do adapter.commit() %}
    {{ return({'relations': []}) }}
{% endmaterialization %}


{# Meanwhile the states are packed into one list of doubles, which DuckDB extends twice as fast. #}
{% macro pension_recurrence(name, fields) %}
    {% set width = fields | length %}
    create or replace macro {{ name }}_pack(state) as
    [{% for field in fields %}state.{{ field }}::double, {% endfor %}];

    create or replace macro {{ name }}_unpack(packed, skipped) as
    { {% for field in fields %}'{{ field }}': packed[skipped + {{ loop.index }}], {% endfor %} };

    create or replace macro {{ name }}_next(packed, years) as list_transform(
        [years[len(packed) // {{ width }}]],
        lambda inputs: list_transform(
            list_transform(
                [{{ name }}_unpack(packed, -{{ width + 1 }})],
                lambda newest: {{ name }}_step(newest, inputs)
            ),
            lambda closing: {{ name }}_pack(closing)
        )[1]
    )[1];

    create or replace macro {{ name }}(first_state, years) as list_transform(
        [list_reduce(
            list_resize([{{ name }}_pack(first_state)], len(years) + 1),
            lambda so_far, unused: list_concat(so_far, {{ name }}_next(so_far, years))
        )],
        lambda whole: list_transform(
            range(0, len(whole), {{ width }}), lambda place: {{ name }}_unpack(whole, place)
        )
    )[1]
{% endmacro %}


{#
    The expression `result`, after the named expressions `steps` in their order. Each may use those
    before it as `found.<name>`. A macro has no aliases, so a list of one struct carries them.
#}
{% macro pension_in_steps(steps, result) -%}
    {%- set carrier = namespace() -%}
    {%- for name, step in steps.items() -%}
        {%- set carrier.sql -%}
            {%- if loop.first -%}
                [struct_pack({{ name }} := {{ step }})]
            {%- else -%}
                list_transform({{ carrier.sql }}, lambda found: struct_insert(found, {{ name }} := {{ step }}))
            {%- endif -%}
        {%- endset -%}
    {%- endfor -%}
    list_transform({{ carrier.sql }}, lambda found: {{ result }})[1]
{%- endmacro %}
