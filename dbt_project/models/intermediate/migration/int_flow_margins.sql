-- The flows that a finer table of nationalities could divide: everyone, or the foreigners.
with wholes as (
    select geo, year, measure, source, nationality, sum(total) as total
    from {{ ref('int_flow_choices') }}
    where nationality != 'national'
    group by all
),

offers as (
    select
        parts.* exclude (age_kind),
        parts.age_kind = 'completed' as is_completed,
        parts.sex != 'all' as has_sex,
        parts.source = wholes.source as is_same_source,
        wholes.nationality as whole,
        wholes.total as whole_total,
        breakdowns.has_groups as is_groups
    from wholes
    inner join {{ ref('int_candidates') }} as parts using (geo, year, measure)
    cross join (values (true), (false)) as breakdowns (has_groups)
    where case parts.nationality
        when 'all' then false
        when 'national' then wholes.nationality = 'all'
        when 'foreign' then wholes.nationality = 'all' and not breakdowns.has_groups
        else breakdowns.has_groups
    end
),

-- With every group present the two tables may differ a little; with fewer they must agree.
measured as (
    select
        *,
        count(*) over one_measure
        = count(distinct nationality) over one_measure * if(has_sex, 2, 1) as has_both_sexes,
        count(distinct nationality) filter (where nationality != 'unknown') over one_measure
        = if(is_groups, 5, 1) + (whole = 'all')::integer as has_every_group,
        abs(sum(total) over one_measure - whole_total)
        / greatest(sum(abs(total)) over one_measure, 1) as mismatch,
        bool_or(nationality != 'national') over one_measure
        and bool_or(nationality = 'national') over one_measure = (whole = 'all') as has_both_sides
    from offers
    window one_measure as (partition by geo, year, measure, source, detail, has_sex, is_groups)
),

usable as (
    select * from measured
    where has_both_sexes and has_both_sides and mismatch <= if(has_every_group, 0.05, 0.005)
    qualify
        count(distinct measure) over (partition by geo, year, source, detail, has_sex, is_groups)
        = if(measure = 'net_migrants', 1, 2)
)

select
    candidate_id,
    geo,
    year,
    measure,
    sex,
    nationality,
    whole,
    source,
    detail,
    is_completed,
    has_groups,
    total,
    mismatch,
    schedule_ids
from usable
qualify rank() over (
    partition by geo, year
    order by
        is_groups desc, is_same_source desc, source_rank asc, source asc,
        list_position(['ages', 'bands', 'total'], detail) asc, has_sex desc
) = 1
