{# Relations in the warehouse are named without its catalog, which is the file's name. A stored
   macro would keep that name, and break when the file is renamed. #}

{% macro ref() %}
    {{ return(without_own_catalog(builtins.ref(*varargs, **kwargs))) }}
{% endmacro %}


{% macro source(source_name, table_name) %}
    {{ return(without_own_catalog(builtins.source(source_name, table_name))) }}
{% endmacro %}


{% macro without_own_catalog(relation) %}
    {{ return(relation.include(database=relation.database != target.database)) }}
{% endmacro %}
