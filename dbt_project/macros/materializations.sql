{# dbt builds a relation under another name and then swaps it in, and describes it before it
   comments on it. We build in a private draft of the file, so one statement does as well, in
   much less time. A description of a column that does not exist is an error here. #}

{% materialization table, adapter='duckdb' %}
    {{ return(materialize_directly('table', sql)) }}
{% endmaterialization %}


{% materialization view, adapter='duckdb' %}
    {{ return(materialize_directly('view', sql)) }}
{% endmaterialization %}


{% macro materialize_directly(kind, select) %}
    {% set relation = this.incorporate(type=kind) %}
    {% set existing = load_cached_relation(this) %}
    {% if existing and existing.type != kind %}
        {% do adapter.drop_relation(existing) %}
    {% endif %}

    {% call statement('main') %}
        {% for hook in pre_hooks %} {{ render(hook.sql) }}; {% endfor %}
        create or replace {{ kind }} {{ relation }} as (
            {{ select }}
        );
        {% if config.persist_relation_docs() and model.description %}
            comment on {{ kind }} {{ relation }} is {{ duckdb_escape_comment(model.description) }};
        {% endif %}
        {% for name, column in model.columns.items() if config.persist_column_docs() %}
            comment on column {{ relation }}.{{ adapter.quote(name) }}
            is {{ duckdb_escape_comment(column.description) }};
        {% endfor %}
        {% for hook in post_hooks %} {{ render(hook.sql) }}; {% endfor %}
    {% endcall %}
    {% do adapter.commit() %}

    {{ return({'relations': [relation]}) }}
{% endmacro %}
