{#
    The rows of a relation that a build is about. To dbt, that is all of them. When only data have
    changed, warehouse/build/update.py runs the compiled SQL again with the variable set.

    A table that is built on this macro, directly or through intermediate tables, then has only those
    areas' rows replaced. So it needs the column `geo`, and no area's rows may rest on another's data,
    apart from those that meet the condition in its `meta.rests_on_other_areas`.
#}
{% macro changed_areas_of(relation) -%}
    (
        select * from {{ relation }}
        where
            getvariable('changed_areas') is null
            or list_contains(getvariable('changed_areas')::varchar[], geo)
    )
{%- endmacro %}
