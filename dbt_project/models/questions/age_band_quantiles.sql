select
    year,
    {{ forecast_summary('persons') }}
from {{ ref('age_band') }}(run_name, first_age, last_age)
group by year
order by year
