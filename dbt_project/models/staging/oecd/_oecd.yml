sources:
  - name: raw
    tables:
      - name: oecd

models:
  - name: stg_oecd__observations
    description: One row per file, geo and year, with GDP per hour worked at constant prices.
