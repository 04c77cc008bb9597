models:
  - name: int_breaks
    description: Breaks from the seed, the analyst and the publishers. One row per break.

  - name: int_stock_pairs
    description: The stocks that open and close a year. One row per area, year and sex.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year, sex]}

  - name: int_exposure_choices
    description: Where the exposure comes from. One row per area, year and sex.

  - name: int_exposures
    description: Person-years at risk. One row per slice and age.

  - name: int_mothers
    description: Person-years lived by women of childbearing age. One row per area, year and age.

  - name: int_rate_choices
    description: >-
      Whether published rates or counts give the rates. One row per area, year, topic and sex.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year, topic, sex]}

  - name: int_death_rates
    description: Death rates before old ages are closed. One row per slice and age.

  - name: int_old_age_counts
    description: >-
      The deaths and person-years that the closing curve is fitted to. One row per slice and age,
      from 15 years below the first age with few at risk.

  - name: int_old_age_fits
    description: >-
      Kannisto's curve for the ages with few at risk. One row per slice that has such
      ages.

  - name: int_totals
    description: >-
      Totals over all ages and nationalities. One row per area, year, measure and source.

  - name: int_births
    description: Births and their sexes. One row per area and year.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year]}

  - name: int_cohort_accounts
    description: >-
      What becomes of each cohort in a year. One row per slice and age reached.

  - name: int_employment_groups
    description: >-
      Employment rates as published or from persons. One row per area, year, sex and age group.

  - name: int_economy
    description: >-
      Yearly growth of productivity, prices and wages. One row per area, year and measure.

  - name: int_yearly_counts
    description: >-
      The totals of the marts, else published ones. One row per area, year and measure.

  - name: int_age_structure
    description: Median ages and broad age groups. One row per area, year and indicator.

  - name: int_projected_ages
    description: >-
      Others' projected populations, where they cover all ages. One row per area, projection, year,
      sex and age or age group.
