sources:
  - name: raw
    tables:
      - name: wpp

models:
  - name: stg_wpp__observations
    description: The UN's estimates, at the grain of stg_observations.
