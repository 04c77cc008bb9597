# Stored as DuckDB macros. Each description becomes the macro's comment.
models:
  - name: outcome
    config:
      materialized: stored_macro
      meta:
        parameters: run_name, outcome_name, policy_name := 'constant_benefit'
    description: >
      An indicator, a price index or a column of pension_trajectories, chosen by name. One row per
      trajectory and year.

  - name: outcome_quantile
    config:
      materialized: stored_macro
      meta:
        parameters: run_name, outcome_name, probability, policy_name := 'constant_benefit'
    description: Any quantile of an outcome. One row per year.

  - name: threshold_probabilities
    config:
      materialized: stored_macro
      meta:
        parameters: run_name, outcome_name, threshold, policy_name := 'constant_benefit'
    description: >
      The share of trajectories in which an outcome is above or below a threshold in the year, and
      has ever been so by that year. One row per year.

  - name: conditional_quantiles
    config:
      materialized: stored_macro
      meta:
        parameters: >-
          run_name, outcome_name, given_name, given_year, given_from, given_below,
          policy_name := 'constant_benefit'
    description: >
      An outcome in the trajectories where another, in a given year, is at least given_from and
      under given_below. A NULL bound is open. One row per year.

  - name: policy_difference
    config:
      materialized: stored_macro
      meta:
        parameters: run_name, one_policy, baseline_policy, outcome_name
    description: An outcome under one policy less that under another, paired by trajectory. One row per year.

  - name: run_difference
    config:
      materialized: stored_macro
      meta:
        parameters: one_run, baseline_run, outcome_name, policy_name := 'constant_benefit'
    description: >
      An outcome in one run less that in another, paired by trajectory. One row per year that both
      have.

  - name: age_band
    config:
      materialized: stored_macro
      meta:
        parameters: run_name, first_age, last_age
    description: >
      Persons on 1 January from the first age to the last, inclusive; a NULL last age is open. One
      row per trajectory and year.

  - name: age_band_quantiles
    config:
      materialized: stored_macro
      meta:
        parameters: run_name, first_age, last_age
    description: The summary of age_band. One row per year.

  - name: replacement_mix
    config:
      materialized: stored_macro
      meta:
        parameters: run_name, policy_name, share
    description: The replacement rate with any share of the scheme funded. One row per cohort.

  - name: aligned_runs
    config:
      materialized: stored_macro
      meta:
        parameters: run_names
    description: >
      The runs of a list, or an error unless they can be added up by trajectory. One row per run.

  - name: sum_of_runs
    config:
      materialized: stored_macro
      meta:
        parameters: run_names
    description: The indicators of several areas' runs added up. One row per trajectory and year.

  - name: sum_quantiles
    config:
      materialized: stored_macro
      meta:
        parameters: run_names
    description: The summary of sum_of_runs. One row per year and indicator.

  - name: interval_summary
    config:
      materialized: stored_macro
      meta:
        parameters: x
        is_scalar: true
    description: An aggregate that gives mean, median and interval bounds as a struct, for unnest.
