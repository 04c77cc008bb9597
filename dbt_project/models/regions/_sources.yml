sources:
  - name: regions
    schema: sim
    description: What a run stores of its regions. warehouse/file/schema/sim_regions.sql defines it.
    tables:
      - name: regions
      - name: region_paths

  - name: region_backtest
    schema: backtest
    description: What a backtest of regions stores.
    tables:
      - name: region_cases
