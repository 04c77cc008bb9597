{{ config(post_hook="{{ forecast_describe_summary('persons') }}") }}

-- Exact quantiles hold all their values in memory, so the bands are taken one after another.
with summaries as (
    {% for age in region_band_starts() %}
        select
            paths.run,
            paths.geo,
            paths.year,
            sexes.sex,
            {{ age }} as age_from,
            {{ 'null' if loop.last else loop.nextitem - 1 }}::integer as age_to,
            {{ forecast_summary(
                "case sex when 'female' then female_%d else male_%d end / 100" % (age, age)
            ) }}
        from {{ source('regions', 'region_paths') }} as paths
        cross join (values ('female'), ('male')) as sexes (sex)
        where paths.female_3 is not null
        group by paths.run, paths.geo, paths.year, sexes.sex
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
)

select * from summaries
order by run, geo, year, sex, age_from
