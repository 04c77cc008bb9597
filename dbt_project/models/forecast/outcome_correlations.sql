{% set outcomes = [
    'population', 'old_age_ratio', 'tfr', 'e0_female', 'e0_male', 'net_migrants',
    'productivity_growth', 'real_wage_growth', 'inflation',
    'short_rate', 'stock_return', 'bond_return',
] %}

{% set order = 'run, year, indicator, other_indicator' %}

{% call(in_part, _) with_preview('run = ' ~ first_run(), order) %}
    with triangles as (
        select
            run,
            year,
            [
                {% for one in outcomes[:-1] %}
                    [
                        {% for other in outcomes[loop.index:] %}
                            corr({{ one }}, {{ other }}),
                        {% endfor %}
                    ],
                {% endfor %}
            ] as triangle
        from {{ ref('forecast_indicators') }}
        where {{ in_part }}
        group by run, year
    ),

    names as (
        select
            unnest({{ outcomes }}) as name,
            generate_subscripts({{ outcomes }}, 1) as position
    ),

    pairs as (
        select
            one.name as indicator,
            other.name as other_indicator,
            least(one.position, other.position) as line,
            abs(one.position - other.position) as place
        from names as one
        inner join names as other on one.name != other.name
    )

    select
        triangles.run,
        runs.geo,
        triangles.year,
        pairs.indicator,
        pairs.other_indicator,
        triangles.triangle[pairs.line][pairs.place] as correlation
    from triangles
    inner join {{ ref('runs') }} as runs on triangles.run = runs.run
    cross join pairs
    -- An outcome that does not vary has no correlation.
    where isfinite(correlation)
{% endcall %}
