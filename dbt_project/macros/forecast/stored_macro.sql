{#
    Stores a model as a DuckDB macro, so that analysts can call it from any client.
    `meta.parameters` is its parameter list. The model is a query, or with `meta.is_scalar`
    a select of one expression.
#}
{% materialization stored_macro, adapter='duckdb' %}
    {% set meta = model.config.meta %}
    {# A macro would keep the file's name as its catalog, and break when the file is renamed. #}
    {% set body = compiled_code | replace(adapter.quote(this.database) ~ '.' ~ '"', '"') %}
    {% call statement('main') %}
        create or replace macro {{ this }}({{ meta.parameters }}) as
        {% if meta.is_scalar %} {{ body.split('select', 1)[1] }} {% else %} table {{ body }} {% endif %};
        comment on macro {{ 'table' if not meta.is_scalar }} {{ this }}
        is {{ dbt.string_literal(model.description | trim | replace("'", "''")) }};
    {% endcall %}
    {% do adapter.commit() %}
    {{ return({'relations': []}) }}
{% endmaterialization %}
