{{ config(post_hook="{{ forecast_describe_summary('dependants per person of working age') }}") }}

{% set order = 'run, ratio, retirement_age, year' %}

{% call(in_part, _) with_preview('run = ' ~ first_run(), order) %}
    with age_groups as (
        select
            run,
            year,
            retirement_age,
            population_0_19::double as young,
            case retirement_age
                when 65 then population_65_plus else population_67_plus
            end::double as old,
            population_20_64::double + population_65_plus - old as working
        from {{ source('sim', 'indicators') }}
        cross join (values (65), (67)) as ages (retirement_age)
        where {{ in_part }}
    ),

    ratios as (
        select
            run,
            year,
            ratio,
            retirement_age,
            case ratio when 'old_age' then old when 'youth' then young else young + old end
            / nullif(working, 0) as value
        from age_groups
        cross join (values ('old_age'), ('youth'), ('total')) as names (ratio)
    ),

    summaries as (
        select
            run,
            year,
            ratio,
            retirement_age,
            {{ forecast_summary('value') }}
        from ratios
        group by run, year, ratio, retirement_age
    )

    select
        summaries.run,
        runs.geo,
        summaries.* exclude (run)  -- noqa: RF02
    from summaries
    inner join {{ ref('runs') }} as runs on summaries.run = runs.run
{% endcall %}
