select
    year,
    quantile_cont(value, probability) as quantile
from {{ ref('outcome') }}(run_name, outcome_name, policy_name := policy_name)
group by year
order by year
