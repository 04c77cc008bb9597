{# Your models share a schema with their sources, and dbt would replace a source of the same name. #}
{% macro protect_sources() %}
    {% if execute %}
        {% set taken = graph.sources.values() | selectattr('source_name', '==', 'cohortcast')
            | map(attribute='identifier') | list %}
        {% for node in graph.nodes.values() if node.relation_name and node.schema == 'main' %}
            {% if node.alias | lower in taken %}
                {{ exceptions.raise_compiler_error(
                    'The name ' ~ node.alias ~ ' belongs to cohortcast. Rename ' ~ node.original_file_path ~ '.'
                ) }}
            {% endif %}
        {% endfor %}
    {% endif %}
{% endmacro %}
