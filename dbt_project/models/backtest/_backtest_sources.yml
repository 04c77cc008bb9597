sources:
  - name: backtest
    description: What `cohortcast backtest` stores. warehouse/schema/backtest.sql defines the tables.
    tables:
      - name: fits
      - name: forecasts
