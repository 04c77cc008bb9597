select
    area,
    division,
    model,
    jump_off,
    data,
    geo,
    size,
    year,
    age_from,
    age_to,
    observed,
    given_country,
    hamilton_perry,
    median,
    lower_80,
    upper_80,
    lower_95,
    upper_95,
    year - jump_off as horizon,
    case
        when size < 20000 then 'under 20,000'
        when size < 100000 then '20,000 to 100,000'
        when size < 300000 then '100,000 to 300,000'
        else '300,000 or more'
    end as size_class,
    given_country / nullif(observed, 0) - 1 as error,
    hamilton_perry / nullif(observed, 0) - 1 as baseline_error,
    observed between lower_80 and upper_80 as inside_80,
    observed between lower_95 and upper_95 as inside_95
from {{ source('region_backtest', 'region_cases') }}
