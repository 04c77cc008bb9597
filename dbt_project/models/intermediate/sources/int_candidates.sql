with published as (
    select * from {{ ref('int_newest_schedules') }}
),

foreign_groups as (
    select * from published
    where nationality in {{ observed_foreign_groups() }}
),

with_foreigners as (
    {{ observed_with_sums(
        'published', 'nationality', "'foreign'", 'foreign_groups',
        "count(*) filter (where foreign_groups.nationality != 'unknown') = 5"
    ) }}
),

nationalities as (
    select * from with_foreigners
    where
        nationality in ('national', 'foreign')
        and measure not in ('asmr', 'asfr', 'employment_rate')
),

with_all_nationalities as (
    {{ observed_with_sums(
        'with_foreigners', 'nationality', "'all'", 'nationalities', 'count(*) = 2'
    ) }}
),

sexes as (
    select * from with_all_nationalities
    where sex != 'all' and (measure in ('births', 'asfr') or detail = 'total')
),

with_both_sexes as (
    {{ observed_with_sums('with_all_nationalities', 'sex', "'all'", 'sexes', 'count(*) = 2') }}
),

area_parts as (
    select *, count(*) over (partition by geo) as part_count from {{ ref('area_parts') }}
),

-- The stock that closes the last divided year is still the sum of the parts.
parts as (
    select
        candidates.* exclude (geo),
        area_parts.geo as whole,
        area_parts.part_count
    from with_both_sexes as candidates
    inner join area_parts on candidates.geo = area_parts.part
    where
        candidates.year <= area_parts.last_year + (candidates.measure = 'population')::integer
        and candidates.measure in (
            'population', 'population_midyear', 'exposure', 'mother_exposure', 'deaths', 'births'
        )
),

with_whole_areas as (
    {{ observed_with_sums(
        'with_both_sexes', 'geo', 'whole', 'parts', 'count(*) = any_value(part_count)'
    ) }}
),

offered as (
    select distinct geo, source, measure, topic
    from with_whole_areas
    inner join {{ ref('measure_rules') }} using (measure)
),

ranks as (
    select offered.*, {{ observed_source_rank('offered', 'offered.topic') }} as source_rank
    from offered
)

select
    (row_number() over (
        order by
            measure, geo, source, candidates.year, candidates.territory, candidates.sex,
            candidates.nationality, candidates.detail
    ))::integer as candidate_id,
    candidates.*,
    ranks.source_rank,
    candidates.joined_ages & {{ observed_ages(0, 'candidates.open_age') }} != 0 as has_groups
from with_whole_areas as candidates
inner join ranks using (geo, source, measure)
