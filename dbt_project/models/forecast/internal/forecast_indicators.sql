-- Without geo, so that summaries can join it to their few rows instead of to every trajectory.
select
    *,  -- noqa: AM04
    births - deaths as natural_change,
    population_65_plus::double / nullif(population_20_64, 0) as old_age_ratio
from {{ source('sim', 'indicators') }}
