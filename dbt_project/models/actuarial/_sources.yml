sources:
  - name: actuarial
    schema: sim
    description: What is stored for actuaries. warehouse/file/schema/sim_actuarial.sql defines it.
    tables:
      - name: deviance_residuals
      - name: cohort_quantiles
      - name: cohort_survival
      - name: portfolios
      - name: portfolio_members
      - name: portfolio_factors
      - name: liabilities

  - name: mortality_backtest
    schema: backtest
    description: What a backtest of mortality alone stores.
    tables:
      - name: mortality_fits
      - name: mortality_forecasts
