with choices as (
    select * from {{ ref('int_choices') }}
    where territory = 'current'
),

estimates as (
    select
        *,
        if(measure = 'population', lead(candidate_id) over by_year, candidate_id) as second_id,
        if(measure = 'population', lead(place) over by_year, place) as second_place,
        case
            when place = 'between' or second_place = 'between' then 'between censuses'
            when place = 'published' then null
            when second_id is null then 'opening stock'
            else 'carried stock'
        end as method
    from {{ ref('int_stock_years') }}
    window by_year as (partition by geo, sex, stretch order by year)
),

-- A carried stock is there to turn counts into rates, and not to make up counts from rates.
slices as (
    select
        geo, year, sex, slice_id,
        bool_or(bool_or(measure in ('deaths', 'births'))) over (partition by geo, year)
            as has_counts
    from choices
    group by geo, year, sex, slice_id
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
    where not has_break and not has_estimate
    union all
    select
        geo, year, sex, slices.slice_id, estimates.source, estimates.source_rank,
        estimates.candidate_id as first_id,
        coalesce(estimates.second_id, estimates.candidate_id) as second_id,
        estimates.method,
        null as persons
    from estimates
    inner join slices using (geo, year, sex)
    where estimates.method = 'between censuses' or (estimates.method is not null and has_counts)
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
        list_position(['between censuses', 'opening stock', 'carried stock'], offers.method)
        nulls first,
        offers.source is distinct from deaths.source,
        offers.source_rank,
        offers.source,
        list_position(['published', 'mean of stocks', 'midyear stock'], offers.method)
) = 1
