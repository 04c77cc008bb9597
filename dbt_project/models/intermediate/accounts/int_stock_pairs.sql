with slices as (
    select distinct geo, year, sex, slice_id from {{ ref('int_choices') }}
),

stocks as (
    select
        geo,
        year,
        source,
        territory,
        min(preference) as preference,
        min(source_rank) as source_rank,
        min(open_age) as open_age,
        list(candidate_id order by sex) as candidate_ids,
        list(slice_id order by sex) as slice_ids,
        sum(total) as persons,
        false as is_estimate,
        true as is_yearly
    from {{ ref('int_choices') }}
    where measure = 'population'
    group by all
    union all by name
    -- A stock that was only carried forward would hand back the migration that it assumes.
    select
        geo,
        year,
        years.source,
        'current' as territory,
        min(years.source_rank) as source_rank,
        min(years.open_age) as open_age,
        list(years.candidate_id order by sex) as candidate_ids,
        list(slices.slice_id order by sex) as slice_ids,
        true as is_estimate,
        years.is_yearly
    from {{ ref('int_january_years') }} as years
    left join slices using (geo, year, sex)
    where years.method = 'interpolated'
    group by all
),

-- At a border change or a revision, the stock on the old basis closes the year before.
closings as (
    select * from stocks
    qualify row_number() over (
        partition by geo, year, source order by territory = 'current', territory
    ) = 1
),

pairs as (
    select
        opening.geo,
        opening.year,
        opening.source as opening_source,
        closings.source as closing_source,
        opening.source_rank,
        opening.preference,
        closings.source_rank as closing_rank,
        least(opening.open_age + 1, closings.open_age) as open_age,
        opening.persons as opening_persons,
        closings.persons as closing_persons,
        opening.slice_ids,
        opening.candidate_ids as opening_ids,
        closings.candidate_ids as closing_ids,
        opening.is_estimate or closings.is_estimate as has_estimate,
        not opening.is_yearly or not closings.is_yearly as is_between_censuses,
        closings.territory != 'before' and coalesce(breaks.has_step, false) as has_break,
        opening.source != closings.source or coalesce(breaks.has_doubt, false) as is_in_doubt
    from stocks as opening
    inner join closings on opening.geo = closings.geo and opening.year + 1 = closings.year
    cross join
        lateral (
            select
                bool_or(known.effect = 'step') as has_step,
                bool_or(known.effect = 'doubt') as has_doubt
            from {{ ref('int_breaks') }} as known
            where
                known.measure in ('population', if(opening.is_estimate, 'population_midyear', null))
                and known.geo = closings.geo
                -- A step between two mid-year stocks falls into two calendar years.
                and known.year in (closings.year, if(opening.is_estimate, opening.year, null))
                and coalesce(known.source, opening.source) in (opening.source, closings.source)
        ) as breaks
    where opening.territory = 'current'
),

-- Both ends come from one source where possible, even if the marts switch between them.
best as (
    select * from pairs
    qualify row_number() over (
        partition by geo, year
        order by
            has_break, opening_source != closing_source, preference, closing_rank, closing_source
    ) = 1
)

select
    geo,
    year,
    unnest(['female', 'male']) as sex,
    unnest(slice_ids) as slice_id,
    unnest(opening_ids) as opening_id,
    unnest(closing_ids) as closing_id,
    {{ observed_both_sources('opening_source', 'closing_source') }} as source,
    source_rank,
    (opening_persons + closing_persons) / 2 as persons,
    is_in_doubt,
    has_break,
    has_estimate,
    is_between_censuses,
    open_age
from best
