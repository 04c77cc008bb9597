-- depends_on: {{ ref('region_backtest_cases') }}
select * from {{ ref('region_scores') }}('region_backtest_cases')  -- noqa: AM04
