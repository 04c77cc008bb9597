{#
    A view that rests on pension_years, directly or through other such views. As plain views,
    premium_rates would have DuckDB plan pension_years twenty times, which takes longer than
    computing a policy. So the model is stored as a table macro that is handed pension_years by
    name, and hands it on. The view computes those few rows once, and calls the macro.
#}
{% materialization policy_view, adapter='duckdb' %}
    {% set model_sql = namespace(text=compiled_code) %}
    {% for id in model.depends_on.nodes if id in graph.nodes %}
        {% set parent = graph.nodes[id] %}
        {% set relation = '"%s"."%s"' % (parent.schema, parent.name) %}
        {% if parent.name == 'pension_years' %}
            {% set model_sql.text = model_sql.text.replace(relation, '(from query_table(years_name))') %}
        {% elif parent.config.materialized == 'policy_view' %}
            {% set model_sql.text = model_sql.text.replace(relation, '(from internal.%s_of(years_name))' % parent.name) %}
        {% endif %}
    {% endfor %}

    {% call statement('macro') %}
        create or replace macro internal.{{ this.identifier }}_of(years_name) as table
        {{ model_sql.text }}
    {% endcall %}

    {% set view_sql %}
        with policy_years as materialized (from internal.pension_years)
        from internal.{{ this.identifier }}_of('policy_years')
    {% endset %}
    {{ return(materialize_in_draft('view', view_sql)) }}
{% endmaterialization %}
