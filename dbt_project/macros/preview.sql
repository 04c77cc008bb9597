{#
    A sorted view that answers `limit 100` from a cheap part of itself, its preview. The body of the
    call is written out twice. It is given a condition, `preview` or its opposite, and whether it is
    the preview. Any condition gives the same rows, so a poor one costs only time.

    DuckDB finishes every aggregate before it returns a row. But once a sort with a limit has enough
    rows, the scans that start later skip whatever would sort after them. The preview sorts under an
    empty name, so they skip everything. For that, the first column of `order` must be text that
    comes straight from the scanned tables. DuckDB 1.1 skips nothing.
#}
{% macro with_preview(preview, order, rest=none) %}
    {#
        DuckDB lets a branch of a union wait for the one before only if it takes both to be large,
        and never waits for the first. The two sizes differ, or it would merge the two subqueries.
    #}
    {% set large = '(select range = 0 from range(%d) limit 1)' %}
    {% set in_preview = '(%s) and %s' % (preview, large % 10**11) %}
    {% set in_rest = '(%s) and %s' % (rest or '(%s) is not true' % preview, large % 10**12) %}

    select * exclude (sort_name)
    from (
        select '' as sort_name, * exclude (nothing)
        from (
            select max(range) as nothing from range(1) having nothing > 0
            union all by name
            -- Sorted, so that one thread gets all rows. Each thread counts its own up to the limit.
            (select * from ({{ caller(in_preview, true) }}) as unsorted order by {{ order }})
        ) as preview
        union all
        select {{ order.split(',')[0] }} as sort_name, *
        from ({{ caller(in_rest, false) }}) as rest
    ) as parts
    order by sort_name, {{ order }}
{% endmacro %}


{# The name of the first run that meets `condition`, or another `column` of that run. #}
{% macro first_run(condition='true', column='run') -%}
    (select arg_min({{ column }}, run) from {{ ref('runs') }} where {{ condition }})
{%- endmacro %}
