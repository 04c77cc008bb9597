with cells as (
    select years.*, every_age.age
    from {{ ref('int_stock_years') }} as years
    cross join {{ observed_age_range() }} as every_age
    where years.place != 'published'
),

changes as (
    select geo, sex, year, age, natural_change + coalesce(net_migrants, 0) as change
    from {{ ref('int_cohort_changes') }}
),

lived as (
    select
        cells.candidate_id,
        cells.age,
        sum(if(changes.year < cells.year, changes.change, 0)) as since_earlier,
        sum(if(changes.year < cells.year, 0, changes.change)) as until_later
    from cells
    inner join changes
        on
            cells.geo = changes.geo
            and cells.sex = changes.sex
            and cells.year - cells.age = changes.year + 1 - changes.age
            and coalesce(cells.earlier_year, cells.year) <= changes.year
            and coalesce(cells.later_year, cells.year) > changes.year
    group by cells.candidate_id, cells.age
),

-- Each cohort is carried forward from the earlier stock and back from the later. What the two
-- differ by, unrecorded migrants and errors of counting, is spread evenly over the time between.
carried as (
    select
        cells.*,
        greatest(cells.earlier_year, cells.year - cells.age - 0.5) as start,
        case cells.place
            when 'after' then 0
            when 'before' then 1
            else (cells.year - start) / (cells.later_year - start)
        end as elapsed,
        greatest(
            (1 - elapsed) * (coalesce(earlier.value, 0) + coalesce(lived.since_earlier, 0))
            + elapsed * (coalesce(later.value, 0) - coalesce(lived.until_later, 0)),
            0
        ) as persons
    from cells
    left join lived on cells.candidate_id = lived.candidate_id and cells.age = lived.age
    left join {{ ref('int_stocks') }} as earlier
        on
            cells.earlier_id = earlier.candidate_id
            and cells.age - cells.year + cells.earlier_year = earlier.age
    left join {{ ref('int_stocks') }} as later
        on
            cells.later_id = later.candidate_id
            and cells.age - cells.year + cells.later_year = later.age
)

-- A total that the same source gives for the year is met.
select
    carried.candidate_id,
    carried.age,
    {{ observed_summable(
        'carried.persons * coalesce(
            totals.total / nullif(sum(carried.persons) over (partition by geo, year), 0), 1
        )'
    ) }} as value
from carried
left join {{ ref('int_totals') }} as totals using (geo, year, measure, source)
