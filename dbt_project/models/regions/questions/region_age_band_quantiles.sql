select
    geo,
    year,
    {{ forecast_summary('persons') }}
from {{ ref('region_age_band') }}(run_name, first_age, last_age)
group by geo, year
order by geo, year
