select
    model,
    indicator,
    horizon,
    count(*) as cases,
    avg(inside_80::integer) as coverage_80,
    avg(inside_95::integer) as coverage_95,
    avg(abs(error)) as mape,
    avg(error) as bias,
    avg(interval_score) as interval_score,
    avg(crps) as crps
from {{ ref('backtest_cases') }}
group by model, indicator, horizon
order by model, indicator, horizon
