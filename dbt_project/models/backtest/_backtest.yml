anchors:
  - &model {name: model, description: Name of the model spec.}
  - &geo {name: geo, description: Code of the area.}
  - &jump_off {name: jump_off, description: Year on whose 1 January the forecast starts.}
  - &year {name: year, description: "{{ doc('forecast_year') }}"}
  - &horizon {name: horizon, description: "The year less the jump-off (years). Stocks start at 1, flows and rates at 0."}
  - &indicator {name: indicator, description: "Name of the indicator, as in observed_indicators."}
  - &observed {name: observed, description: The outcome (unit of the indicator).}
  - &median {name: median, description: Median of the trajectories (unit of the indicator).}
  - &lower_80 {name: lower_80, description: Lower bound of the 80% interval (unit of the indicator).}
  - &upper_80 {name: upper_80, description: Upper bound of the 80% interval (unit of the indicator).}
  - &lower_95 {name: lower_95, description: Lower bound of the 95% interval (unit of the indicator).}
  - &upper_95 {name: upper_95, description: Upper bound of the 95% interval (unit of the indicator).}
  - &inside_80 {name: inside_80, description: Whether the 80% interval holds the outcome (true or false).}
  - &inside_95 {name: inside_95, description: Whether the 95% interval holds the outcome (true or false).}

models:
  - name: backtests
    description: >
      This view lists the stored backtests, which are forecasts made from past years. It has one row
      per model, area and jump-off.
    data_tests:
      - unique_combination:
          arguments: {columns: [model, geo, jump_off]}
    columns:
      - *model
      - *geo
      - *jump_off
      - {name: horizon, description: The longest horizon stored (years).}
      - {name: trajectories, description: Simulated trajectories (count).}
      - {name: seed, description: Seed of the random streams (integer).}
      - {name: spec, description: The resolved model spec (JSON).}
      - {name: notes, description: "Fallbacks, repairs and gaps that the fit met (text, one per line)."}
      - {name: version, description: Version of cohortcast that made the fit.}
      - {name: created_at, description: When the fit was stored (UTC).}

  - name: backtest_cases
    description: >
      This view sets each backtest forecast beside its outcome, where that has been observed. It has
      one row per model, area, jump-off, year and indicator. The relative scores are NULL for
      net_migrants, which can change sign.
    columns:
      - *model
      - *geo
      - *jump_off
      - *year
      - *horizon
      - *indicator
      - *observed
      - *median
      - *lower_80
      - *upper_80
      - *lower_95
      - *upper_95
      - *inside_80
      - *inside_95
      - {name: error, description: Median less outcome (fraction of the outcome).}
      - name: interval_score
        description: Winkler's score of the 80% interval; lower is better (fraction of the outcome).
      - name: crps
        description: Continuous ranked probability score; lower is better (fraction of the outcome).

  - name: backtest_scores
    description: >
      This view scores each model by the means of backtest_cases. It has one row per model,
      indicator and horizon. Two models compare only where they were tested on the same areas and
      jump-offs.
    columns:
      - *model
      - *indicator
      - *horizon
      - {name: cases, description: Forecasts with an observed outcome (count).}
      - {name: coverage_80, description: Cases inside the 80% interval (fraction).}
      - {name: coverage_95, description: Cases inside the 95% interval (fraction).}
      - {name: mape, description: Mean absolute error of the median (fraction of the outcome).}
      - name: bias
        description: Mean error of the median; positive is too high (fraction of the outcome).
      - name: interval_score
        description: Mean Winkler score of the 80% interval; lower is better (fraction of the outcome).
      - name: crps
        description: Mean continuous ranked probability score; lower is better (fraction of the outcome).

  - name: run_outcomes
    description: >
      This view sets a stored run beside what has since been observed. It has one row per run,
      indicator and year with an outcome.
    columns:
      - {name: run, description: "{{ doc('forecast_run') }}"}
      - *geo
      - *year
      - *horizon
      - *indicator
      - *observed
      - *median
      - *lower_80
      - *upper_80
      - *lower_95
      - *upper_95
      - *inside_80
      - *inside_95
