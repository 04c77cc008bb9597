anchors:
  - &source {name: source, description: Legal source or origin of the row., data_tests: [not_null]}

seeds:
  - name: statutory_retirement_ages
    description: >
      Standard retirement age in years and months. One row per area and first year, which is a
      calendar year or, where dated_by is cohort, a year of birth. An area's last row ends the
      years that its law has fixed.
    data_tests:
      - unique_combination: {arguments: {columns: [geo, valid_from]}}
    columns: [*source]

  - name: statutory_retirement_links
    description: The rule that sets the age after the fixed years. One row per area that has one.
    columns: [*source]

  - name: statutory_premium_rates
    description: >
      Premium rate of employer and employee together on 1 January, as a fraction of wages. One row
      per area and first year.
    data_tests:
      - unique_combination: {arguments: {columns: [geo, valid_from]}}
    columns: [*source]

  - name: pension_calibration
    description: >
      Not law: the subsidy as a fraction of outlay and the standard pension as a fraction of the
      average wage, each for the jump-offs from its year on, and outlay as a fraction of GDP in its
      year. One row per area, figure and year.
    data_tests:
      - unique_combination: {arguments: {columns: [geo, figure, year]}}
    columns: [*source]

  - name: german_law_parameters
    description: >
      The legal parameters of the rule german_law. One row per parameter and period of validity.
      valid_to is the last day, and is empty where the law names none.
    config:
      column_types: {valid_from: date, valid_to: date}
    data_tests:
      - unique_combination: {arguments: {columns: [parameter, valid_from]}}
    columns: [*source]

  - name: german_law_basis
    description: >
      Not law: the accounts that the rule german_law starts from, with their year, and its
      assumptions. One row per item.
    columns: [*source]

  - name: bundled_policies
    description: The policies that every warehouse has. One row per policy.
