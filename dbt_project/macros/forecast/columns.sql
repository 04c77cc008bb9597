{# The columns of `indicator_trajectories`. #}
{% macro forecast_indicator_names() %}
    {{ return([
        'population', 'births', 'deaths', 'natural_change', 'net_migrants',
        'population_0_19', 'population_20_64', 'population_65_plus', 'population_67_plus',
        'old_age_ratio', 'median_age', 'median_age_female', 'median_age_male', 'tfr',
        'e0_female', 'e0_male', 'e65_female', 'e65_male', 'cohort_e65_female', 'cohort_e65_male',
        'productivity_growth', 'real_wage_growth', 'inflation', 'expected_inflation',
        'short_rate', 'stock_return', 'bond_return',
    ]) }}
{% endmacro %}


{#
    The sum of the stored ages `first` to `last`. It is taken in halves: DuckDB takes far longer to
    plan a long chain of additions.
#}
{% macro forecast_age_sum(first=0, last=var('open_age')) -%}
    {%- set middle = (first + last) // 2 -%}
    {%- if first == last -%}
        age_{{ first }}::double
    {%- else -%}
        ({{ forecast_age_sum(first, middle) }} + {{ forecast_age_sum(middle + 1, last) }})
    {%- endif -%}
{%- endmacro %}


{#
    The stored cells with a row per age. A cross join measures as fast as UNPIVOT, skips the ages
    that a filter excludes, and lets DuckDB 1.1 push filters to the scan, which UNPIVOT does not.
#}
{% macro forecast_cells_by_age(first=0, last=var('open_age'), condition='true') -%}
    select run, trajectory, year, sex, age, {{ forecast_pick_age(first, last) }} as persons
    from (select * from {{ source('sim', 'cells') }} where {{ condition }}) as cells
    cross join {{ forecast_numbers(first, last, 'age') }}
{%- endmacro %}


{# The column that `age` names, found by bisection. #}
{% macro forecast_pick_age(first, last) -%}
    {%- set middle = (first + last) // 2 -%}
    {%- if first == last -%}
        age_{{ first }}
    {%- else -%}
        case when age <= {{ middle }} then {{ forecast_pick_age(first, middle) }}
        else {{ forecast_pick_age(middle + 1, last) }} end
    {%- endif -%}
{%- endmacro %}


{# A subquery of the integers `first` to `last`, in the column `name`. #}
{% macro forecast_numbers(first, last, name) -%}
    (select range::integer as {{ name }} from range({{ first }}, {{ last + 1 }}))
{%- endmacro %}


{# The indicators that add up over areas. #}
{% macro forecast_additive_names() %}
    {{ return([
        'population', 'births', 'deaths', 'natural_change', 'net_migrants',
        'population_0_19', 'population_20_64', 'population_65_plus', 'population_67_plus',
    ]) }}
{% endmacro %}


{% macro forecast_expectancy_names() %}
    {{ return(['e0_female', 'e0_male', 'e65_female', 'e65_male']) }}
{% endmacro %}


{# The one of the columns `names` that the parameter `outcome_name` names. #}
{% macro pick_outcome(names, otherwise='null') -%}
    case outcome_name
        {%- for name in names %}
        when '{{ name }}' then {{ name }}
        {%- endfor %}
        else {{ otherwise }}
    end
{%- endmacro %}
