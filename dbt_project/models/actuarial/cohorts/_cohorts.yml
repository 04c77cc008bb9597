anchors:
  - &run {name: run, description: "{{ doc('forecast_run') }}"}
  - &geo {name: geo, description: "{{ doc('forecast_geo') }}"}
  - &sex {name: sex, description: "Sex, which is female or male."}
  - &birth_year {name: birth_year, description: "The cohort, taken to be born on 1 January of this year."}
  - &age {name: age, description: Exact age; 110 is open.}
  - &year {name: year, description: The year on whose 1 January the cohort reaches this age.}
  - &trajectories {name: trajectories, description: The run's first so many trajectories are behind the figures (count).}

models:
  - name: cohort_life_tables
    description: >
      This view gives the life tables of the cohorts that are alive at the jump-off. They are
      observed before it, and forecast for the rest of their lives. It has one row per run, sex,
      year of birth, age and measure.
    columns:
      - *run
      - *geo
      - *sex
      - *birth_year
      - *age
      - *year
      - name: measure
        description: >
          qx (the chance of dying within the year), lx (survivors, from 1 at the cohort's first age in
          this view) or ex (life expectancy).
      - *trajectories

  - name: annuity_factors
    description: >
      This view gives the value of 1 a year, paid in advance for life, at the cohort's own death
      rates. It has one row per run, rate of interest, sex, year of birth and age. `cohortcast
      cohorts` adds other rates than 3%.
    columns:
      - *run
      - *geo
      - {name: rate, description: Rate of interest (fraction per year).}
      - *sex
      - *birth_year
      - *age
      - *year
      - *trajectories

  - name: completed_fertility
    description: >
      This view gives the number of children per woman over a whole life. It has one row per run and
      cohort whose years of childbearing are all observed or within the run.
    columns:
      - *run
      - *geo
      - *birth_year
      - {name: observed, description: The part that was born before the jump-off (children per woman).}

  - name: survival_trajectories
    description: >
      This view holds the survival of the cohorts that `cohortcast cohorts --birth-year` was given.
      It has one row per run, trajectory, sex, year of birth and age.
    columns:
      - *run
      - *geo
      - {name: trajectory, description: "{{ doc('forecast_trajectory') }}"}
      - *sex
      - *birth_year
      - *age
      - *year
      - {name: survival, description: "Of those alive at the jump-off, the share that reaches this age (fraction)."}
