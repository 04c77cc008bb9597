with years as (
    select
        slice_id,
        pairs.geo,
        pairs.year::integer as year,
        pairs.sex,
        fits.closed_from,
        {{ observed_both_sources('mortality.source', 'pairs.source') }} as source
    from {{ ref('int_stock_pairs') }} as pairs
    inner join {{ ref('int_rate_choices') }} as mortality using (slice_id)
    left join {{ ref('int_old_age_fits') }} as fits using (slice_id)
),

judged as (
    select
        years.*,
        accounts.age,
        accounts.deaths,
        accounts.survivors,
        accounts.hazard,
        accounts.deaths + accounts.survivors as at_risk,
        coalesce(accounts.age >= years.closed_from, false) or at_risk = 0 as is_closed
    from {{ ref('int_cohort_accounts') }} as accounts
    inner join years using (slice_id)
)

select
    geo,
    year,
    sex,
    age,
    deaths,
    survivors,
    if(is_closed, hazard / (1 + hazard / 2), deaths / at_risk) as rate,
    source,
    is_closed
from judged
order by slice_id, age
