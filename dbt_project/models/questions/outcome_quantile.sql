-- DuckDB would refuse another probability before the check below could say why.
select
    year,
    quantile_cont(value, least(abs(probability), 1)) as quantile
from {{ ref('outcome') }}(run_name, outcome_name, policy_name := policy_name)
where
    case
        when probability between 0 and 1 then true
        else error('The probability must lie between 0 and 1: for 95%, write 0.95.')
    end
group by year
order by year
