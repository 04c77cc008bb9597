{# The quantile behind each summary column. #}
{% macro forecast_probabilities() %}
    {{ return({
        'median': 0.5,
        'lower_75': 0.125, 'upper_75': 0.875,
        'lower_80': 0.1, 'upper_80': 0.9,
        'lower_90': 0.05, 'upper_90': 0.95,
        'lower_95': 0.025, 'upper_95': 0.975,
    }) }}
{% endmacro %}


{# Those quantiles of `value`, as a list. #}
{% macro forecast_quantiles(value) -%}
    quantile_cont({{ value }}, '{{ forecast_probabilities().values() | list }}'::double[])
{%- endmacro %}


{# One of those quantiles, from 1. DuckDB computes the aggregate once, however often it is named. #}
{% macro forecast_quantile(value, position) -%}
    {{ forecast_quantiles(value) }}[{{ position }}]::double
{%- endmacro %}


{# Mean, median and interval bounds of `value`. #}
{% macro forecast_summary(value) -%}
    avg({{ value }}) as mean
    {%- for name in forecast_probabilities() -%}
        , {{ forecast_quantile(value, loop.index) }} as {{ name }}
    {%- endfor -%}
{%- endmacro %}


{#
    The `mean` and `quantiles` of one indicator by run and year, where `condition` holds. Views have
    such a branch per indicator, so that a filter on one of them leaves the other columns unread.
#}
{% macro forecast_indicator_summary(name, condition) -%}
    select
        run,
        year,
        '{{ name }}' as indicator,
        avg({{ name }}) as mean,
        {{ forecast_quantiles(name) }}::double[] as quantiles
    from {{ ref('forecast_indicators') }}
    where {{ name }} is not null and {{ condition }}
    group by run, year
{%- endmacro %}


{# The summary columns from those two. Naming them in every branch would take longer to plan. #}
{% macro forecast_summary_from_list() -%}
    mean
    {%- for name in forecast_probabilities() -%}
        , quantiles[{{ loop.index }}] as {{ name }}
    {%- endfor -%}
{%- endmacro %}


{# The summary columns, each from `expression` with its own name in place of %s. #}
{% macro forecast_summary_each(expression) -%}
    {%- for name in ['mean'] + forecast_probabilities() | list -%}
        {{ expression % name }} as {{ name }}{{ ', ' if not loop.last }}
    {%- endfor -%}
{%- endmacro %}


{# A post-hook that comments the summary columns, whose text differs between views only in the unit. #}
{% macro forecast_describe_summary(unit) %}
    comment on column {{ this }}.mean is 'Mean over the trajectories ({{ unit }}).';
    {% for name, probability in forecast_probabilities().items() %}
        {% set side, _, width = name.partition('_') %}
        comment on column {{ this }}.{{ name }} is
        {% if width -%}
            '{{ side | capitalize }} bound of the {{ width }}% interval: the {{ probability }} quantile of the trajectories ({{ unit }}).';
        {%- else -%}
            'Median of the trajectories ({{ unit }}).';
        {%- endif %}
    {% endfor %}
{% endmacro %}
