# Stored as DuckDB macros. Each description becomes the macro's comment.
models:
  - name: region_age_band
    config:
      materialized: stored_macro
      meta: {parameters: "run_name, first_age, last_age"}
    description: >
      This macro gives the persons of a band of ages on 1 January; a last age of NULL leaves it
      open. It has one row per region, trajectory and year.

  - name: region_age_band_quantiles
    config:
      materialized: stored_macro
      meta: {parameters: "run_name, first_age, last_age"}
    description: >
      This macro gives the persons of a band of ages, with intervals. It has one row per region and
      year.

  - name: region_sums
    config:
      materialized: stored_macro
      meta: {parameters: "run_name, areas_table := 'run_regions'"}
    description: >
      This macro gives the regions summed into their parents, or into those that a table of geo and
      parent gives them. It has one row per parent, trajectory and year.

  - name: region_sum_quantiles
    config:
      materialized: stored_macro
      meta: {parameters: "run_name, outcome_name, areas_table := 'run_regions'"}
    description: >
      This macro gives an outcome of region_sums, or growth, with intervals. It has one row per
      parent and year.

  - name: region_ranking
    config:
      materialized: stored_macro
      meta: {parameters: "run_name, outcome_name, in_year, threshold"}
    description: >
      This macro gives the share of trajectories in which an outcome is above or below a threshold.
      The outcome `growth` is that of the population since the jump-off. It has one row per region,
      likeliest above first.
