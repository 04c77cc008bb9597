with whole_years as (
    select * exclude (schedule_ids, nationality, detail)
    from {{ ref('int_candidates') }}
    where
        detail = 'ages'
        and nationality = 'all'
        and measure not in ('immigrants', 'emigrants', 'net_migrants')
    window same_source as (partition by geo, year, measure, source, territory)
    qualify case
        when sex != 'all' and count(*) filter (where sex != 'all') over same_source = 2 then true
        when measure in ('births', 'asfr', 'employment_rate') then sex = 'all'
        else measure = 'mother_exposure' and sex = 'female'
    end
)

select
    *,
    -- Tables with a row per age carry this number in place of three wide columns.
    (dense_rank() over (order by geo, year, sex))::integer as slice_id,
    dense_rank() over (
        partition by geo, year, measure, territory order by source_rank, source
    ) as preference
from whole_years
