sources:
  - name: raw
    tables:
      - name: eurostat

models:
  - name: stg_eurostat__observations
    description: >
      As stg_observations, but one row per citizenship in place of nationality. A file's area and
      year have one kind of age.
