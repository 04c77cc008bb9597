{#
    Stores a model as a DuckDB macro, so that analysts can call it from any client.
    `meta.parameters` is its parameter list. The model is a query, or with `meta.is_scalar`
    an expression.
#}
{% materialization stored_macro, adapter='duckdb' %}
    {% set meta = model.config.meta %}
    {% set kind = '' if meta.is_scalar else 'table' %}
    {% call statement('main') %}
        create or replace macro {{ this }}({{ meta.parameters }}) as {{ kind }}
        {{ compiled_code }};
        comment on macro {{ kind }} {{ this }} is {{ sql_text(model.description | trim) }};
    {% endcall %}
    {% do adapter.commit() %}
    {{ return({'relations': []}) }}
{% endmaterialization %}
