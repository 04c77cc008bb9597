-- An example to replace: the observed population, continued by the median of each run.
select geo, null as run, year, sum(persons) as population
from {{ source('cohortcast', 'population') }}
group by geo, year
union all
select geo, run, year, median as population
from {{ source('cohortcast', 'forecast_quantiles') }}
where indicator = 'population'
