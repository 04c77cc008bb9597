# Stored as DuckDB macros. Each description becomes the macro's comment.
models:
  - name: outcome
    config:
      materialized: stored_macro
      meta:
        parameters: run_name, outcome_name, policy_name := 'constant_benefit'
    description: >
      This macro returns an indicator, a price index or a column of pension_trajectories, chosen by
      name. It has one row per trajectory and year.

  - name: outcome_quantile
    config:
      materialized: stored_macro
      meta:
        parameters: run_name, outcome_name, probability, policy_name := 'constant_benefit'
    description: >
      This macro returns any quantile of an outcome. It has one row per year.

  - name: threshold_probabilities
    config:
      materialized: stored_macro
      meta:
        parameters: run_name, outcome_name, threshold, policy_name := 'constant_benefit'
    description: >
      This macro returns the share of trajectories in which an outcome is above or below a threshold
      in the year, and has ever been so by that year. It has one row per year.

  - name: conditional_quantiles
    config:
      materialized: stored_macro
      meta:
        parameters: >-
          run_name, outcome_name, given_name, given_year, given_from, given_below,
          policy_name := 'constant_benefit'
    description: >
      This macro summarises an outcome in the trajectories where another, in a given year, is at
      least given_from and under given_below. A NULL bound is open. It has one row per year.

  - name: policy_difference
    config:
      materialized: stored_macro
      meta:
        parameters: run_name, one_policy, baseline_policy, outcome_name
    description: >
      This macro summarises an outcome under one policy less that under another, paired by
      trajectory. It has one row per year.

  - name: run_difference
    config:
      materialized: stored_macro
      meta:
        parameters: one_run, baseline_run, outcome_name, policy_name := 'constant_benefit'
    description: >
      This macro summarises an outcome in one run less that in another, paired by trajectory. It has
      one row per year that both have.

  - name: age_band
    config:
      materialized: stored_macro
      meta:
        parameters: run_name, first_age, last_age
    description: >
      This macro counts the persons on 1 January from the first age to the last, inclusive; a NULL
      last age is open. It has one row per trajectory and year.

  - name: age_band_quantiles
    config:
      materialized: stored_macro
      meta:
        parameters: run_name, first_age, last_age
    description: >
      This macro gives the mean, median and intervals of age_band. It has one row per year.

  - name: replacement_mix
    config:
      materialized: stored_macro
      meta:
        parameters: run_name, policy_name, share
    description: >
      This macro summarises the replacement rate with any share of the scheme funded. It has one row
      per cohort.

  - name: aligned_runs
    config:
      materialized: stored_macro
      meta:
        parameters: run_names
    description: >
      This macro returns the runs of a list, and raises an error unless they can be added up by
      trajectory. It has one row per run.

  - name: sum_of_runs
    config:
      materialized: stored_macro
      meta:
        parameters: run_names
    description: >
      This macro adds up the indicators of several areas' runs. It has one row per trajectory and
      year.

  - name: sum_quantiles
    config:
      materialized: stored_macro
      meta:
        parameters: run_names
    description: >
      This macro gives the mean, median and intervals of sum_of_runs. It has one row per year and
      indicator.

  - name: interval_summary
    config:
      materialized: stored_macro
      meta:
        parameters: x
        is_scalar: true
    description: >
      This macro aggregates any value to its mean, median and interval bounds. They come as a
      struct, which unnest turns into columns.
