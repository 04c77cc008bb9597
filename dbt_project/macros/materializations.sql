{# dbt's `table` and `view` build a relation under another name and then swap it in, and describe
   it before they comment on it. We build in a private draft of the file, so one statement does as
   well, in much less time. A description of a column that does not exist is an error here. #}

{% materialization draft_table, adapter='duckdb' %}
    {{ return(materialize_in_draft('table', compiled_code)) }}
{% endmaterialization %}


{% materialization draft_view, adapter='duckdb' %}
    {{ return(materialize_in_draft('view', compiled_code)) }}
{% endmaterialization %}


{% macro materialize_in_draft(kind, select) %}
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
            comment on {{ kind }} {{ relation }} is {{ sql_text(model.description) }};
        {% endif %}
        {% for name, column in model.columns.items() if config.persist_column_docs() %}
            comment on column {{ relation }}.{{ adapter.quote(name) }}
            is {{ sql_text(column.description) }};
        {% endfor %}
        {% for hook in post_hooks %} {{ render(hook.sql) }}; {% endfor %}
    {% endcall %}
    {% do adapter.commit() %}

    {{ return({'relations': [relation]}) }}
{% endmacro %}


{% macro sql_text(text) -%}
    {{ dbt.string_literal(dbt.escape_single_quotes(text)) }}
{%- endmacro %}
