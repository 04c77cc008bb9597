{# The rank of a row's source: from the most specific row of source_order, else last. #}
{% macro observed_source_rank(row, measure) -%}
    coalesce((
        select listed.rank
        from {{ source('choices', 'source_order') }} as listed
        where
            listed.source = {{ row }}.source
            and coalesce(listed.geo, {{ row }}.geo) = {{ row }}.geo
            and coalesce(listed.measure, {{ measure }}) = {{ measure }}
        order by listed.geo is null, listed.measure is null, listed.rank
        limit 1
    ), 'infinity'::double)
{%- endmacro %}

{#
    `candidates`, and beside them the sums of `parts` (a relation of the same shape) as the `whole`
    of `dimension`, where the parts are all there. A sum replaces a published whole only if it is newer.
#}
{% macro observed_with_sums(candidates, dimension, whole, parts, is_complete) %}
    {%- set keys = [
        'geo', 'year', 'measure', 'source', 'territory', 'sex', 'nationality', 'detail'
    ] %}
    select *
    from (
        select * from {{ candidates }}
        union all by name
        select
            {% for key in keys %}{{ whole ~ ' as ' if key == dimension }}{{ key }}, {% endfor %}
            age_kind,
            flatten(list(schedule_ids)) as schedule_ids,
            sum(total) as total,
            bit_or(joined_ages) as joined_ages,
            min(open_age) as open_age,
            bool_or(has_break_flag) as has_break_flag,
            min(as_of) as as_of,
            min(recency) as recency
        from {{ parts }}
        group by all
        having {{ is_complete }}
    )
    qualify row_number() over (
        partition by {{ keys | join(', ') }}
        order by recency desc, bit_count(joined_ages), len(schedule_ids)
    ) = 1
{% endmacro %}

{# Where a figure rests on two sources, both are named: 'destatis+hmd'. #}
{% macro observed_both_sources(first, second) -%}
    concat_ws('+', {{ first }}, nullif({{ second }}, {{ first }}))
{%- endmacro %}
