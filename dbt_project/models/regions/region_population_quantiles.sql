{{ config(post_hook="{{ forecast_describe_summary('persons') }}") }}

{% set preview = "sex = 'female' and " ~ region_first(5, 'has_cells') %}

-- SQLFluff misreads the indents of a loop within a call. -- noqa: disable=LT02
{% call(in_part, is_preview) with_preview(preview, order='run, geo, year, sex, age_from') %}
    -- Exact quantiles hold all their values in memory, so the bands are taken one after another.
    {% for age in region_band_starts() %}
        {% if loop.first or not is_preview %}
            {% if not loop.first %}union all{% endif %}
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
            where paths.female_3 is not null {% if loop.first %}and {{ in_part }}{% endif %}
            group by paths.run, paths.geo, paths.year, sexes.sex
        {% endif %}
    {% endfor %}
{% endcall %}
