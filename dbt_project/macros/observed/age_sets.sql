{#
    A set of ages is a 128-bit integer whose bit n stands for age n. Whether a table has gaps or
    overlaps is then one `bit_or`, with no row per age.
#}
{% macro observed_ages(first, last) -%}
    ((1::hugeint << ({{ last }} + 1)) - (1::hugeint << ({{ first }})))
{%- endmacro %}

{% macro observed_lowest_age(ages) -%}
    (bit_count(xor({{ ages }}, {{ ages }} - 1)) - 1)
{%- endmacro %}

{# A relation with one column, `age`. #}
{% macro observed_age_range(first=0, last=var('open_age')) -%}
    (select unnest(generate_series({{ first }}, {{ last }}))::integer as age)
{%- endmacro %}

{% macro observed_foreign_groups() -%}
    ('eu', 'other_europe', 'africa', 'asia', 'overseas', 'unknown')
{%- endmacro %}
