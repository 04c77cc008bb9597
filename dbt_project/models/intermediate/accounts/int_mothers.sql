with fertility as (
    select geo, year, arg_min(source, source_rank) as source
    from {{ ref('int_choices') }}
    where measure in ('births', 'asfr') and preference = 1
    group by geo, year
),

general as (
    select geo, year, exposures.age, exposures.exposure, choices.source, choices.method
    from {{ ref('int_exposures') }} as exposures
    inner join {{ ref('int_exposure_choices') }} as choices using (slice_id)
    semi join fertility using (geo, year)
    where sex = 'female' and exposures.age between 12 and 55
),

-- Women counted by the source of the births or rates are used first, those of another last.
specific as (
    select
        choices.geo,
        choices.year,
        profiles.age,
        nullif(profiles.value, 0) as exposure,
        choices.source,
        'published' as method,
        if(choices.source = fertility.source, 0, 1 + choices.preference) as preference
    from {{ ref('int_choices') }} as choices
    inner join fertility on choices.geo = fertility.geo and choices.year = fertility.year
    inner join {{ ref('int_age_profiles') }} as profiles
        on choices.candidate_id = profiles.candidate_id
    where choices.measure = 'mother_exposure'
),

offers as (
    select * from specific
    union all
    select *, 1 as preference from general
)

select * exclude (preference)
from offers
qualify row_number() over (partition by geo, year, age order by exposure is null, preference) = 1
