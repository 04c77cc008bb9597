models:
  - name: german_law_constants
    description: The seed german_law_parameters as columns. One row.

  - name: german_law_observed
    description: Germany's observed contributors and pensioners under the law. One row per year.

  - name: german_law_outlook
    description: Wage growth and observed counts. One row per run, policy, trajectory and year.

  - name: german_law_indices
    description: Wages, contributors and pensioners. One row per run, policy, trajectory and year.

  - name: german_law_inputs
    description: All that is known before the recursion. One row per run, policy, trajectory and year.

  - name: german_law_paths
    description: Inputs and closing states as lists by year. One row per run, policy and trajectory.

unit_tests:
  - name: german_recursion_protects_the_value_and_keeps_the_reserve
    description: >
      In the second year the formula halves the value, which stays at 40 with a backlog of 0.5, and
      an outlay of 520 with a reserve of three months needs 625 in premiums. In the third year that
      rise halves a wage factor of 3, and the backlog halves the remaining rise to a quarter.
    model: german_law_paths
    given:
      - input: ref('german_law_constants')
        format: csv
        rows: |
          premium_rate,value_before,private_provision,lowest_reserve,highest_reserve,reserve,income,outlay
          0.25,40,0,3,12,295,0,0
      - input: ref('german_law_inputs')
        format: sql
        rows: |
          select 'r' as run, 'DEU' as geo, 'p' as policy, 1 as trajectory, 67 as retirement_age, *,
              false as is_pegged, false as stays_pegged, true as peg_is_refunded, 0 as lowest_level,
              1 as premium_cap, 0 as other_contributions, 1 as gross_pay, 1000 as wage_bill,
              0 as subsidy_per_rate, 0 as indexed_subsidies, 0 as other_income,
              13 as outlay_per_value, 0 as other_outlay
          from (values (2025, 40::double, 1::double), (2026, null, 0.5), (2027, null, 3))
              as years (year, known_value, wage_and_sustainability_factor)
    expect:
      rows:
        - states: >-
            [{premium_rate: 0.25, pension_value: 40, formula_value: 40, backlog: 1,
            refunded_share: 0, cap_subsidy: 0, reserve: 295},
            {premium_rate: 0.25, pension_value: 40, formula_value: 40, backlog: 1,
            refunded_share: 0, cap_subsidy: 0, reserve: 25},
            {premium_rate: 0.625, pension_value: 40, formula_value: 40, backlog: 0.5,
            refunded_share: 0, cap_subsidy: 0, reserve: 130},
            {premium_rate: 0.625, pension_value: 50, formula_value: 50, backlog: 0.625,
            refunded_share: 0, cap_subsidy: 0, reserve: 170}]
