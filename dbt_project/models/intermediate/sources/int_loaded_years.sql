{# Kept in the file, because some models look beyond the areas that a build is about. #}
{{ config(database=target.database, schema='internal') }}

-- Years are judged by the day of loading and not by today, so a projection never ages into an
-- observation.
with years as (
    select distinct file_id, source, geo, measure, year
    from {{ changed_areas_of(ref('stg_observations')) }}
),

dated as (
    select
        years.*,
        years.year + case years.measure
            when 'population' then 0
            when 'population_midyear' then 0.5
            else 1
        end as known_at,
        year(files.loaded_at) + (month(files.loaded_at) - 1) / 12 as loaded_at
    from years
    inner join {{ ref('stg_files') }} as files on years.file_id = files.file_id
),

series as (
    select
        *,
        count(*) filter (where known_at > loaded_at) over one_series as years_ahead,
        years_ahead > 1 as is_projection,
        years_ahead > count(*) over one_series / 2
        and min(known_at) over one_series > loaded_at - 10 as has_no_history
    from dated
    window one_series as (partition by file_id, geo, measure)
),

-- A projection does not say where it starts. The file's other series for the area do.
bounded as (
    select
        *,
        max(known_at) filter (where not is_projection and known_at <= loaded_at)
            over (partition by file_id, geo) as observed_until
    from series
)

select
    file_id,
    source,
    geo,
    measure,
    year,
    known_at <= loaded_at
    and (not is_projection or coalesce(known_at <= observed_until, not has_no_history))
        as is_observed,
    is_observed and is_projection and observed_until is null as may_be_projected,
    is_observed and (
        measure != 'qx' or not bool_or(measure = 'asmr') over (partition by file_id, geo, year)
    ) as is_used
from bounded
