# Stored as DuckDB macros. Each description becomes the macro's comment.
models:
  - name: region_age_band
    config:
      materialized: stored_macro
      meta: {parameters: "run_name, first_age, last_age"}
    description: >
      The persons of a band of ages on 1 January; a last age of NULL leaves it open. One row per
      region, trajectory and year.

  - name: region_age_band_quantiles
    config:
      materialized: stored_macro
      meta: {parameters: "run_name, first_age, last_age"}
    description: The persons of a band of ages, with intervals. One row per region and year.

  - name: region_sums
    config:
      materialized: stored_macro
      meta: {parameters: "run_name, areas_table := 'run_regions'"}
    description: >
      The regions summed into their parents, or into those that a table of geo and parent gives
      them. One row per parent, trajectory and year.

  - name: region_sum_quantiles
    config:
      materialized: stored_macro
      meta: {parameters: "run_name, outcome_name, areas_table := 'run_regions'"}
    description: An outcome of region_sums, or growth, with intervals. One row per parent and year.

  - name: region_ranking
    config:
      materialized: stored_macro
      meta: {parameters: "run_name, outcome_name, in_year, threshold"}
    description: >
      The share of trajectories in which an outcome is above or below a threshold. The outcome
      `growth` is that of the population since the jump-off. One row per region, likeliest above first.
