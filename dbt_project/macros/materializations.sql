{# dbt's `table` and `view` build a relation under another name and then swap it in, and describe
   it before they comment on it. We build in a private draft of the file, so one statement does as
   well, in much less time. A description of a column that does not exist is an error here. #}

{% materialization draft_table, adapter='duckdb' %}
    {{ return(materialize_in_draft('table', compiled_code)) }}
{% endmaterialization %}


{% materialization draft_view, adapter='duckdb' %}
    {{ return(materialize_in_draft('view', compiled_code)) }}
{% endmaterialization %}


{# A table in which each area's rows rest on that area's data alone, apart from those that meet the
   condition `meta.rests_on_other_areas`. Given the variable `changed_areas`, the rest stay. #}
{% materialization area_table, adapter='duckdb' %}
    {% if var('changed_areas', none) is none %}
        {{ return(materialize_in_draft('table', compiled_code)) }}
    {% endif %}

    {% set is_outdated %}
        {{ is_changed_area() }} or {{ model.config.meta.get('rests_on_other_areas', 'false') }}
    {% endset %}
    {% call statement('main') %}
        delete from {{ this }} where {{ is_outdated }};
        insert into {{ this }} select * from (
            {{ compiled_code }}
        ) where {{ is_outdated }};
    {% endcall %}
    {% do adapter.commit() %}

    {{ return({'relations': [this.incorporate(type='table')]}) }}
{% endmaterialization %}


{# The rows of a relation that this build is about. It spares the work on other areas. #}
{% macro changed_areas_of(relation) -%}
    {%- if var('changed_areas', none) is none -%}
        {{ relation }}
    {%- else -%}
        (select * from {{ relation }} where {{ is_changed_area() }})
    {%- endif -%}
{%- endmacro %}


{% macro is_changed_area() -%}
    {%- if var('changed_areas') -%}
        geo in ({% for geo in var('changed_areas') %}{{ sql_text(geo) }}, {% endfor %})
    {%- else -%}
        false
    {%- endif -%}
{%- endmacro %}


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
