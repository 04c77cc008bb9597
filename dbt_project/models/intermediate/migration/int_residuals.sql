with years as (
    select
        slice_id,
        least(pairs.open_age, mortality.open_age) as open_age,
        births.births * births.to_population
        * {{ observed_share_of_births('pairs.sex', 'births.share_of_boys') }} as births
    from {{ ref('int_stock_pairs') }} as pairs
    inner join {{ ref('int_births') }} as births using (geo, year)
    inner join {{ ref('int_rate_choices') }} as mortality using (slice_id)
    where not pairs.has_break
),

residuals as not materialized (
    select
        slice_id,
        accounts.age,
        accounts.survivors,
        accounts.age >= years.open_age as is_open,
        accounts.survivors + accounts.deaths
        - if(accounts.age = 0, years.births, accounts.entering) as residual
    from {{ ref('int_cohort_accounts') }} as accounts
    inner join years using (slice_id)
),

-- Inside an open group only the sum is known; the rest would be the error of its split.
open_groups as (
    select slice_id, sum(residual) / nullif(sum(survivors), 0) as per_survivor
    from residuals
    where is_open
    group by slice_id
)

select
    slice_id,
    residuals.age,
    round(coalesce(
        if(residuals.is_open, residuals.survivors * open_groups.per_survivor, null),
        residuals.residual
    ), 6) as net_migrants
from residuals
left join open_groups using (slice_id)
