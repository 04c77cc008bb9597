sources:
  - name: raw
    tables:
      - name: hfd

models:
  - name: stg_hfd__observations
    description: The Human Fertility Database, at the grain of stg_observations.
