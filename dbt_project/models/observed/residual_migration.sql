select
    geo,
    year::integer as year,
    pairs.sex,
    residuals.age,
    residuals.net_migrants,
    'residual' as source,
    years.source as population_source
from {{ ref('int_residuals') }} as residuals
inner join {{ ref('int_stock_pairs') }} as pairs using (slice_id)
inner join {{ ref('int_residual_years') }} as years using (geo, year)
where years.fault is null and not years.is_between_censuses
order by slice_id, residuals.age
