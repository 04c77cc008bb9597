with published as materialized (
    select
        schedules.schedule_id,
        observations.age_from,
        observations.age_to,
        observations.value,
        observations.is_at_edge,
        schedules.measure in ('asmr', 'employment_rate') as is_mean
    from {{ ref('int_observations') }} as observations
    inner join {{ ref('int_schedules') }} as schedules
        using (file_id, geo, year, measure, sex, nationality, territory, age_kind)
    where schedules.age_kind in ('completed', 'reached')
)

select schedule_id, age_from, age_to, value from published
where not is_at_edge
union all
-- Ages beyond a measure's range were moved to its edge, where they become one cell.
select schedule_id, age_from, age_to, if(is_mean, avg(value), sum(value)) as value
from published
where is_at_edge
group by schedule_id, age_from, age_to, is_mean
