with years as (
    select * from {{ ref('int_stock_years') }}
),

from_midyear as (
    select
        earlier.geo,
        earlier.year + 1 as year,
        earlier.sex,
        earlier.place = 'published' and earlier.has_flows as can_be_carried,
        case
            when later.place in ('published', 'between') then 'interpolated'
            when can_be_carried then 'carried forward'
        end as method,
        method = 'interpolated' as is_interpolated,
        earlier.place = 'published' and later.place = 'published' as is_yearly,
        earlier.candidate_id as earlier_id,
        if(is_interpolated, later.candidate_id, null) as later_id,
        {{ observed_both_sources('earlier.source', 'if(is_interpolated, later.source, null)') }}
            as source,
        earlier.source_rank,
        least(earlier.open_age, if(is_interpolated, later.open_age, null)) as open_age,
        earlier.joined_ages | if(is_interpolated, later.joined_ages, 0) as joined_ages
    from years as earlier
    left join years as later
        on earlier.geo = later.geo and earlier.sex = later.sex and earlier.year + 1 = later.year
    where earlier.measure = 'population_midyear' and method is not null
    -- A stock is carried back to 1 January only where the area would else have none.
    qualify earlier.place != 'before' or count(*) over (partition by earlier.geo, earlier.sex) = 1
),

published as (
    select geo, year from {{ ref('int_choices') }}
    where measure = 'population' and territory = 'current'
)

select  -- noqa: AM07
    from_midyear.* exclude (is_interpolated),
    (-(select count(*) from years) - row_number() over (order by geo, year, sex))::integer
        as candidate_id,
    true as is_from_midyear
from from_midyear
anti join published using (geo, year)
union all by name
select
    geo, year, sex, candidate_id, source, source_rank, open_age, joined_ages,
    'interpolated' as method,
    false as is_yearly,
    false as is_from_midyear
from years
where measure = 'population' and place = 'between'
