sources:
  - name: sim
    description: What the engine stores for each run. warehouse/file/schema defines the tables.
    tables:
      - name: runs
      - name: notes
      - name: checks
      - name: sources
      - name: parameters
      - name: drawn_parameters
      - name: loadings
      - name: residuals
      - name: diagnostics
      - name: index_history
      - name: index_paths
      - name: cells
      - name: isolated_cells
      - name: isolated_indicators
      - name: indicators
      - name: nationality_paths
      - name: rate_quantiles
      - name: migration_quantiles
      - name: retiree_survival
      - name: bond_coefficients
      - name: shock_correlations
