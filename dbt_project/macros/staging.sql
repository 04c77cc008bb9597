{# Readers write ages as `7`, `15-19`, `85+`, `all` or `unknown`. #}
{% macro staging_age_columns(kind) -%}
    try_cast(split_part(rtrim(age, '+'), '-', 1) as integer) as age_from,
    case
        when age not like '%+' then try_cast(split_part(age, '-', -1) as integer)
    end as age_to,
    case when age in ('all', 'unknown') then age else {{ kind }} end as age_kind
{%- endmacro %}
