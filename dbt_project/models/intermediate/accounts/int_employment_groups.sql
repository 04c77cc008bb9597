with choices as (
    select
        candidate_id,
        geo,
        year,
        measure,
        source,
        source_rank,
        sex as published_sex,
        unnest(if(sex = 'all', ['female', 'male'], [sex])) as sex
    from {{ ref('int_choices') }}
    where measure in ('employment_rate', 'employed')
),

age_groups as (
    select
        choices.* exclude (candidate_id),
        slices.slice_id,
        cells.age_from,
        cells.age_to,
        cells.is_open,
        cells.value / case
            when choices.measure = 'employment_rate' then 1
            else (
                select nullif(sum(exposures.exposure), 0)
                from {{ ref('int_exposures') }} as exposures
                where
                    exposures.slice_id = slices.slice_id
                    and exposures.age between cells.age_from and cells.age_to
            )
        end as rate
    from choices
    inner join {{ ref('int_candidate_cells') }} as cells using (candidate_id)
    left join {{ ref('int_exposure_choices') }} as slices using (geo, year, sex)
)

select * exclude (source_rank)
from age_groups
where rate is not null
qualify rank() over (
    partition by geo, year
    order by published_sex = 'all', source_rank, source, measure = 'employed'
) = 1
