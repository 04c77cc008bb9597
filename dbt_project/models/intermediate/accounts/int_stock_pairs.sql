with stocks as (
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
        sum(total) as persons
    from {{ ref('int_choices') }}
    where measure = 'population'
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
                known.measure = 'population'
                and known.geo = closings.geo
                and known.year = closings.year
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
    open_age
from best
