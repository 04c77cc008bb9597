{# A post-hook that gives the columns shared with pension_policies the comments they have there. #}
{% macro pension_describe_settings() %}
    {% if execute %}
        {% set shared = run_query(
            "select column_name, comment from duckdb_columns()
            where schema_name = 'main' and table_name = 'pension_policies'"
        ) %}
        {% for name, comment in shared if comment and name not in model.columns %}
            comment on column {{ this }}.{{ adapter.quote(name) }} is {{ sql_text(comment) }};
        {% endfor %}
    {% endif %}
{% endmacro %}
