{# A schedule's entries, each a text such as '2035: 67.5'. #}
{% macro pension_schedule_entries(schedule) -%}
    regexp_extract_all({{ schedule }}, '\d{4}:\s*[\d.]+')
{%- endmacro %}


{# The earliest year that a schedule names. #}
{% macro pension_first_scheduled_year(schedule) -%}
    substr(list_min({{ pension_schedule_entries(schedule) }}), 1, 4)::integer
{%- endmacro %}


{# The value that a schedule such as '2035: 67.5, 2045: 68' gives for `year`; NULL before its first. #}
{% macro pension_scheduled(schedule, year) -%}
    substr(list_max(list_filter(
        {{ pension_schedule_entries(schedule) }},
        lambda entry: substr(entry, 1, 4)::integer <= {{ year }}
    )), 6)::double
{%- endmacro %}


{#
    A link goes on from the age and life expectancy of the year before. So that year must be
    simulated, and the last age of a schedule must be in force on its 1 January.
#}
{% macro pension_earliest_link_year() -%}
    greatest(jump_off + 1, acts_from, 1 + list_max(list_transform(
        {{ pension_schedule_entries('coalesce(retirement_age_by_year, retirement_age_by_cohort)') }},
        lambda entry: substr(entry, 1, 4)::integer + case
            when retirement_age_by_cohort is null then 0 else ceil(substr(entry, 6)::double)::integer
        end
    )))
{%- endmacro %}


{# Whether a schedule names a year twice. #}
{% macro pension_repeats_a_year(schedule) -%}
    list_unique(regexp_extract_all({{ schedule }}, '\d{4}:'))
    < len(regexp_extract_all({{ schedule }}, '\d{4}:'))
{%- endmacro %}
