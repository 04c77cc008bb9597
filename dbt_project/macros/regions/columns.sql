{# The first ages of the bands that are stored, as in sim/regions/run.py. The last band is open. #}
{% macro region_band_starts() %}
    {{ return([
        0, 3, 5, 6, 10, 12, 15, 16, 18, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 67, 70, 75, 80,
        85, 90,
    ]) }}
{% endmacro %}


{# The persons in the stored bands that start at `first` to `last`. #}
{% macro region_age_sum(first, last=999) -%}
    (
        {%- for age in region_band_starts() if first <= age <= last %}
            {{ '+ ' if not loop.first }}coalesce(female_{{ age }} + male_{{ age }}, 0)
        {%- endfor %}
    ) / 100
{%- endmacro %}


{# The columns of `region_trajectories` that add up over regions. #}
{% macro region_additive_names() %}
    {{ return(forecast_additive_names() + ['net_internal_migrants', 'population_80_plus']) }}
{% endmacro %}


{# The column that the parameter `outcome_name` names, or the growth since the run's first year. #}
{% macro region_pick_outcome() -%}
    case outcome_name
        {%- for name in region_additive_names() + ['old_age_ratio'] %}
        when '{{ name }}' then {{ name }}
        {%- endfor %}
        when 'growth' then population / nullif(first_population, 0) - 1
        else error(
            'The outcome must be growth or a column of region_trajectories, not ' || outcome_name
        )
    end
{%- endmacro %}


{# Whether a row is of the first `count` regions of the first run by region that meets `condition`. #}
{% macro region_first(count, condition='true') -%}
    {%- set regions = source('regions', 'regions') -%}
    {%- set run = first_run('%s and run in (select run from %s)' % (condition, regions)) -%}
    run = {{ run }} and geo <= (
        select max(geo)
        from (select geo from {{ regions }} where run = {{ run }} order by geo limit {{ count }})
    )
{%- endmacro %}
