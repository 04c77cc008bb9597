sources:
  - name: raw
    tables:
      - name: destatis

models:
  - name: stg_destatis__observations
    description: As stg_observations, but one row per citizenship in place of nationality.
