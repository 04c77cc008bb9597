with published as (
    select
        * exclude (value),
        max(value) as value
    from {{ ref('region_values') }}(area_code, division_name)
    group by all
),

-- A group that holds a narrower one is a subtotal.
narrowest as (
    select * from published
    qualify
        coalesce(age_to, 999) < coalesce(min(coalesce(age_to, 999)) over (
            partition by file_id, geo, year, measure, sex
            order by age_from desc, age_to asc nulls last
            rows between unbounded preceding and 1 preceding
        ), 1000)
),

schedules as (
    select
        geo,
        year,
        measure,
        sex,
        source,
        file_id,
        count(*) as group_count,
        {{ observed_source_rank('narrowest', 'narrowest.measure') }} as source_rank
    from narrowest
    group by geo, year, measure, sex, source, file_id
),

-- Ages count most, then the order of sources, then detail.
best_of_sex as (
    select * from schedules
    qualify
        row_number() over (
            partition by geo, year, measure, sex
            order by least(group_count, 2) desc, source_rank asc, group_count desc, file_id desc
        ) = 1
),

-- The two sexes beat their sum, unless only that has ages.
chosen as (
    select * from best_of_sex
    window whole as (partition by geo, year, measure)
    qualify
        (sex != 'all') = (
            count(*) filter (where sex != 'all') over whole = 2
            and (
                min(group_count) filter (where sex != 'all') over whole > 1
                or coalesce(max(group_count) filter (where sex = 'all') over whole, 1) = 1
            )
        )
),

-- The sex of a birth is the child's, and its age the mother's.
summed as (
    select
        geo,
        year,
        measure,
        if(measure = 'births', 'all', sex) as sex,
        age_from,
        age_to,
        sum(value) as value,
        min(source) as source
    from narrowest
    semi join chosen using (geo, year, measure, sex, file_id)
    group by all
)

select
    * replace (replace(measure, '_midyear', '') as measure),
    if(measure = 'population_midyear', 'Shares of 1 July stand for those of 1 January.', null)
        as remark
from summed
qualify
    measure != 'population_midyear'
    or not bool_or(measure = 'population') over (partition by geo, year)
