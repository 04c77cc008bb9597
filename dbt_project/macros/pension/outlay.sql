{# Outlay and its effects per trajectory, relative to the base year, in a part of with_preview. #}
{% macro pension_outlay_paths(in_part, is_preview) %}
    {% set factors = ['dependency', 'coverage', 'benefit', 'employment'] %}

    -- GDP is taken to move with the wage bill. The share is then the product of the four factors.
    with factors as (
        select
            results.run,
            results.geo,
            results.policy,
            results.trajectory,
            results.year,
            results.outlay_index as outlay_share,
            ages.population_65_plus::double / nullif(ages.population_20_64, 0) as dependency,
            results.pensioners / nullif(ages.population_65_plus, 0) as coverage,
            results.outlay_index * results.contributors / results.pensioners as benefit,
            ages.population_20_64 / results.contributors as employment
        from {{ pension_results_of_part(is_preview) }} as results
        inner join {{ source('sim', 'indicators') }} as ages using (run, trajectory, year)
        where {{ in_part }} and results.outlay_index is not null
    ),

    -- What a factor's growth alone would have added to last year's share.
    steps as (
        select
            run,
            geo,
            policy,
            trajectory,
            year,
            {% for factor in factors %}
                lag(outlay_share, 1, outlay_share) over in_time * (
                    {{ factor }} / nullif(lag({{ factor }}, 1, {{ factor }}) over in_time, 0) - 1
                ) as {{ factor }}_step,
            {% endfor %}
            outlay_share
        from factors
        window in_time as (partition by run, geo, policy, trajectory order by year)
    )

    select
        run,
        geo,
        policy,
        trajectory,
        year,
        outlay_share,
        {% for factor in factors %}
            sum({{ factor }}_step) over so_far as {{ factor }}_effect,
        {% endfor %}
        outlay_share - first_value(outlay_share) over so_far
        - dependency_effect - coverage_effect - benefit_effect - employment_effect as interaction_effect
    from steps
    window so_far as (partition by run, geo, policy, trajectory order by year rows unbounded preceding)
{% endmacro %}


{# The figures of pension_outlay_paths, each put into `template` as %s. #}
{% macro pension_outlay_each(template) -%}
    {% for name in [
        'outlay_share', 'dependency_effect', 'coverage_effect', 'benefit_effect',
        'employment_effect', 'interaction_effect'
    ] %}
        {{ template % name }} as {{ name }}{{ ',' if not loop.last }}
    {% endfor %}
{%- endmacro %}
