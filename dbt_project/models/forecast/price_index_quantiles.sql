{{ config(post_hook="{{ forecast_describe_summary('index, 1 in the jump-off year') }}") }}

{% set preview = 'run = ' ~ first_run('has_economy') %}

{% call(in_part, _) with_preview(preview, order='run, indicator, year') %}
    with levels as (
        select
            indices.run,
            indices.geo,
            indices.year,
            names.indicator,
            case names.indicator
                when 'price_index' then indices.price_index
                when 'wage_index' then indices.wage_index
                when 'real_wage_index' then indices.real_wage_index
                when 'productivity_index' then indices.productivity_index
            end as value
        from ({{ forecast_price_levels(in_part) }}) as indices
        cross join (
            values ('price_index'), ('wage_index'), ('real_wage_index'), ('productivity_index')
        ) as names (indicator)
    )

    select
        run,
        geo,
        year,
        indicator,
        {{ forecast_summary('value') }}
    from levels
    group by run, geo, year, indicator
{% endcall %}
