unit_tests:
  - name: backtest_cases_scores_a_hit_and_both_misses
    description: >
      The quantiles 90 and 110 stand for two equally likely values, whose CRPS is E|X - y| - E|X - X'| / 2
      = E|X - y| - 5. For y = 100, 80 and 125 that is 5, 15 and 20. The 80% interval is 20 wide and misses
      by 0, 10 and 15, which gives Winkler scores of 20, 120 and 170.
    model: backtest_cases
    given:
      - input: source('backtest', 'forecasts')
        format: sql
        rows: |
          select
              'm' as model, 'A' as geo, 2000 as jump_off, year, indicator, 100.0::double as median,
              90.0::double as lower_80, 110.0::double as upper_80,
              80.0::double as lower_95, 120.0::double as upper_95, [90, 110]::double[] as quantiles
          from (
              values (2001, 'births'), (2002, 'births'), (2003, 'births'), (2004, 'births'),
                  (2001, 'net_migrants')
          ) as cases (year, indicator)
      - input: source('mortality_backtest', 'mortality_forecasts')
        format: sql
        rows: from backtest.mortality_forecasts limit 0
      - input: ref('mortality_outcomes')
        rows: []
      - input: ref('observed_indicators')
        rows:
          - {geo: A, year: 2001, indicator: births, value: 100}
          - {geo: A, year: 2002, indicator: births, value: 80}
          - {geo: A, year: 2003, indicator: births, value: 125}
          - {geo: B, year: 2004, indicator: births, value: 100}
          - {geo: A, year: 2001, indicator: net_migrants, value: -5}
    expect:
      rows:
        - {horizon: 1, inside_80: true, inside_95: true, error: 0, interval_score: 0.2, crps: 0.05}
        - {horizon: 2, inside_80: false, inside_95: true, error: 0.25, interval_score: 1.5, crps: 0.1875}
        - {horizon: 3, inside_80: false, inside_95: false, error: -0.2, interval_score: 1.36, crps: 0.16}
        - {horizon: 1, inside_80: false, inside_95: false, error: null, interval_score: null, crps: null}

  - name: backtest_scores_averages_within_a_horizon
    model: backtest_scores
    given:
      - input: ref('backtest_cases')
        format: csv
        rows: |
          model,indicator,horizon,inside_80,inside_95,error,interval_score,crps
          m,tfr,5,true,true,0.25,0.5,0.125
          m,tfr,5,false,true,-0.75,1.5,0.375
          m,tfr,10,false,false,0.5,4,0.5
    expect:
      format: csv
      rows: |
        horizon,cases,coverage_80,coverage_95,mape,bias,interval_score,crps
        5,2,0.5,1,0.5,-0.25,1,0.25
        10,1,0,0,0.5,0.5,4,0.5

  - name: run_outcomes_leaves_out_the_starting_population
    description: >
      Between trajectories of 45 and 55, the 80% interval ends at 54 and the 95% interval at 54.75.
    model: run_outcomes
    given:
      - input: ref('runs')
        rows:
          - {run: r, geo: A, jump_off: 2000}
      - input: ref('forecast_indicators')
        format: csv
        rows: |
          run,trajectory,year,population,tfr
          r,1,2000,50,1.25
          r,2,2000,50,1.75
          r,1,2001,45,
          r,2,2001,55,
          r,1,2002,44,
          r,2,2002,60,
      - input: ref('observed_indicators')
        rows:
          - {geo: A, year: 2000, indicator: population, value: 50}
          - {geo: A, year: 2001, indicator: population, value: 54.5}
          - {geo: A, year: 2000, indicator: tfr, value: 1.5}
    expect:
      rows:
        - {indicator: population, horizon: 1, observed: 54.5, inside_80: false, inside_95: true}
        - {indicator: tfr, horizon: 0, observed: 1.5, inside_80: true, inside_95: true}
