models:
  - name: death_rates
    description: All observed death rates, whole or partial. One row per area, year, sex and age.

  - name: observed_cohorts
    description: >
      The observed part of the life tables of cohorts that are alive at a run's jump-off. One row per
      run, sex, year of birth and age.

  - name: mortality_outcomes
    description: >
      Observed death rates and annuity values. One row per area, backtested jump-off, year and
      indicator.
