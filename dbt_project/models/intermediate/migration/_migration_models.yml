models:
  - name: int_flow_choices
    description: >-
      The whole set of flows by age and sex that a year uses. One row per area, year, direction, sex
      and nationality.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year, measure, sex, nationality]}

  - name: int_flow_margins
    description: >-
      The table that divides those flows by nationality. One row per area, year, direction, sex and
      nationality.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year, measure, sex, nationality]}

  - name: int_flows
    description: >-
      Flows that meet both tables. One row per area, year, direction, sex, age reached and
      nationality.

  - name: int_residuals
    description: >-
      The residual of the cohort accounts. One row per slice and age reached.

  - name: int_residual_years
    description: Whether a residual can be taken for migration. One row per area and year.

  - name: int_migration_totals
    description: Published totals of migration, from the best source. One row per area and year.
