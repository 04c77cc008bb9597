sources:
  - name: raw
    tables:
      - name: tidy
      - name: projections
      - name: regions
      - name: predecessors

models:
  - name: stg_tidy__observations
    description: The user's own tables, at the grain of stg_observations.
