with flows as (
    select
        *,
        measure != 'net_migrants' as is_gross,
        nationality != 'all' as has_nationality
    from {{ ref('int_candidates') }}
    where
        measure in ('immigrants', 'emigrants', 'net_migrants')
        and detail = 'ages'
        and sex != 'all'
        and nationality in ('all', 'national', 'foreign')
),

-- Whole means both sexes, both directions or their balance, and everyone's nationality.
whole_sets as (
    select
        *,
        max(bit_count(joined_ages & {{ observed_ages(0, 74) }})) over one_set as coarseness
    from flows
    window one_set as (partition by geo, year, source, is_gross, has_nationality)
    qualify count(*) over one_set = 2 * if(is_gross, 2, 1) * if(has_nationality, 2, 1)
)

select
    candidate_id,
    geo,
    year,
    measure,
    sex,
    nationality,
    source,
    total,
    schedule_ids
from whole_sets
qualify rank() over (
    partition by geo, year
    order by source_rank asc, source asc, coarseness asc, is_gross desc, has_nationality desc
) = 1
