with totals as (
    select
        pairs.geo,
        pairs.year,
        pairs.source,
        pairs.is_in_doubt,
        pairs.is_between_censuses,
        coalesce(pairs.persons, exposures.persons) as persons,
        sum(residuals.net_migrants) as net_migrants,
        sum(abs(residuals.net_migrants)) filter (where age between 15 and 50) as adult_moves
    from {{ ref('int_residuals') }} as residuals
    inner join {{ ref('int_stock_pairs') }} as pairs using (slice_id)
    inner join {{ ref('int_exposure_choices') }} as exposures using (slice_id)
    group by all
)

select
    totals.geo,
    totals.year,
    totals.source,
    totals.is_in_doubt,
    totals.is_between_censuses,
    totals.net_migrants,
    abs(totals.net_migrants - year_before.net_migrants) / totals.persons as jump,
    case
        -- Stocks with no year in common cannot be compared. They are taken to agree if the residual
        -- across them is as close to the year before's as migration usually is.
        when totals.is_in_doubt and coalesce(jump > 0.002, true)
            then 'the stocks at the two ends (' || totals.source || ') may not agree'
        when totals.source = 'hmd' and totals.adult_moves < 1e-5 * totals.persons
            then 'the source carried its stock forward without migration'
    end as fault
from totals
left join totals as year_before
    on totals.geo = year_before.geo and totals.year - 1 = year_before.year
