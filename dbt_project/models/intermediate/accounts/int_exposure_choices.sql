with choices as (
    select * from {{ ref('int_choices') }}
    where territory = 'current'
),

offers as (
    select
        geo,
        year,
        sex,
        slice_id,
        source,
        source_rank,
        candidate_id as first_id,
        candidate_id as second_id,
        case measure
            when 'exposure' then 'published'
            when 'population_midyear' then 'midyear stock'
            else 'opening stock'
        end as method,
        sum(total) over (partition by geo, year, measure, source) as persons
    from choices
    where measure in ('exposure', 'population_midyear', 'population')
    union all
    select
        geo, year, sex, slice_id, source, source_rank, opening_id, closing_id,
        'mean of stocks' as method,
        persons
    from {{ ref('int_stock_pairs') }}
    where not has_break
),

deaths as (
    select * from choices
    where measure = 'deaths' and preference = 1
)

-- Deaths and exposure of one source share their territory and their definition of a resident.
select offers.*
from offers
left join deaths using (slice_id)
qualify row_number() over (
    partition by slice_id
    order by
        offers.method = 'opening stock',
        offers.source is distinct from deaths.source,
        offers.source_rank,
        offers.source,
        list_position(['published', 'mean of stocks', 'midyear stock'], offers.method)
) = 1
