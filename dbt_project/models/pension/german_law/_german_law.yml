anchors:
  - &run {name: run, description: "{{ doc('forecast_run') }}"}
  - &geo {name: geo, description: "{{ doc('forecast_geo') }}"}
  - &trajectory {name: trajectory, description: "{{ doc('forecast_trajectory') }}"}
  - &year {name: year, description: "{{ doc('forecast_year') }}"}
  - &policy {name: policy, description: Name of the policy.}
  - &trajectories {name: trajectories, description: "{{ doc('pension_trajectory_count') }}"}
  - &retirement_age
    name: retirement_age
    description: Age that divides contributors from pensioners on 1 January (decimal years).
  - &premium_rate
    name: premium_rate
    description: Premium of employer and employee together (fraction of wages).
  - &internal {schema: internal, materialized: policy_view}
  - &internal_table {schema: internal, materialized: draft_table}

models:
  - name: levels_before_tax
    description: >
      This view gives the German pension level before tax as the statute defines it, for the rule
      german_law. It has one row per run, policy and year.
    columns: [*run, *geo, *policy, *year, *trajectories]

  - name: german_law_accounts
    description: >
      This view holds the German scheme's accounts under the rule german_law, from 2025. It has one
      row per run, policy, trajectory and year.
    columns:
      - *run
      - *geo
      - *policy
      - *trajectory
      - *year
      - *retirement_age
      - *premium_rate
      - {name: pension_value, description: Value of a pension point from 1 July (euros a month).}
      - name: level_before_tax
        description: Standard pension over average pay, both net of contributions (fraction).
      - {name: benefit_level, description: That level relative to the 48% of 2025 (fraction).}
      - {name: wage_bill, description: Pay on which premiums are due (billion euros).}
      - {name: contributions, description: Premiums received (billion euros).}
      - name: subsidies
        description: All federal payments, with refund and cap_subsidy (billion euros).
      - {name: refund, description: Federal refund of the cost of the peg (billion euros).}
      - {name: cap_subsidy, description: Federal payment that a premium cap needs (billion euros).}
      - {name: income, description: All income (billion euros).}
      - {name: outlay, description: All outlay (billion euros).}
      - {name: reserve, description: Reserve at the end of the year (billion euros).}
      - {name: reserve_months, description: That reserve in months of the scheme's own spending.}
      - name: contributors
        description: Persons under the retirement age, or the employed among them, on 1 January.
      - {name: pensioners, description: Persons above the retirement age on 1 January.}

  - name: german_law_in_force
    config: *internal_table
    description: The legal parameters on 1 July. One row per year.

  - name: german_law_constants
    config: *internal_table
    description: The accounts, the law of their year and the assumptions. One row.

  - name: german_law_observed
    config: *internal
    description: >
      Observed contributors and pensioners from the accounts year until a later jump-off. One row
      per run, policy, trajectory and year.

  - name: german_law_outlook
    config: *internal
    description: Wage growth. One row per run, policy, trajectory and year.

  - name: german_law_indices
    config: *internal
    description: Wages, contributors and pensioners. One row per run, policy, trajectory and year.

  - name: german_law_terms
    config: *internal
    description: The law as a policy changes it. One row per run, policy and year.

  - name: german_law_inputs
    config: *internal
    description: What is given to the statute. One row per run, policy, trajectory and year.

  - name: german_law_statute
    config:
      schema: internal
      materialized: recurrence
      meta:
        state: [
          premium_rate, earlier_premium_rate, pension_value, formula_value, backlog, refunded_share,
          cap_subsidy, reserve,
        ]
    description: The paragraphs of the SGB VI, applied year after year.

  - name: german_law_paths
    config: *internal
    description: Inputs and closing states as lists by year. One row per run, policy and trajectory.

  - name: german_law_years
    config: *internal
    description: The rows of german_law_accounts, unsorted.

  - name: german_law_trajectories
    config: *internal
    description: This rule's rows of pension_results.

unit_tests:
  - name: german_accounts_average_the_two_halves_of_a_year
    description: >
      Pensions cost 10 per euro of value, so 200 at 40 and 250 at 50, and a fifth of the second half
      is refunded. Own spending is 470 less the general subsidy of 60 and the refund of 50.
    model: german_law_years
    given:
      - input: ref('runs')
        rows: [{run: r, jump_off: 2020}]
      - input: ref('forecast_steps')
        rows: [{step: 1}, {step: 2}]
      - input: ref('german_law_paths')
        format: sql
        rows: |
          select 'r' as run, 'DEU' as geo, 'p' as policy, 1 as trajectory, 2025 as accounts_year,
              [{
                  'retirement_age': 67, 'gross_pay': 125, 'other_contributions': 0.2,
                  'wage_bill': 1500, 'subsidy_per_rate': 300, 'indexed_subsidies': 30,
                  'other_income': 5, 'outlay_per_value': 10, 'other_outlay': 20
              }] as years,
              [{'contributors': 2, 'pensioners': 1}] as head_counts,
              [
                  {'premium_rate': 0.2, 'pension_value': 40, 'refunded_share': 0, 'cap_subsidy': 0, 'reserve': 55},
                  {'premium_rate': 0.2, 'pension_value': 50, 'refunded_share': 0.2, 'cap_subsidy': 0, 'reserve': 30}
              ] as states
    expect:
      format: csv
      rows: |
        year,level_before_tax,contributions,refund,subsidies,income,outlay,reserve_months
        2025,0.5,300,50,140,445,470,1

  - name: german_recursion_protects_the_value_and_keeps_the_reserve
    description: >
      In the second year the formula halves the value, which stays at 40 with a backlog of 0.5, and
      an outlay of 520 with a reserve of three months needs 625 in premiums. In the third year that
      rise halves a wage factor of 3, and the backlog halves the remaining rise to a quarter.
    model: german_law_paths
    given:
      - {input: ref('german_law_statute'), format: sql, rows: select 1}
      - input: ref('german_law_constants')
        format: csv
        rows: |
          premium_rate,value_before,reserve,income,outlay
          0.25,40,295,0,0
      - input: ref('german_law_inputs')
        format: sql
        rows: |
          select 'r' as run, 'DEU' as geo, 'p' as policy, 1 as trajectory, 67 as retirement_age, *,
              false as is_pegged, false as stays_pegged, false as is_refunded, 0 as lowest_level,
              1 as premium_cap, 0 as other_contributions, 1 as gross_pay, 1000 as wage_bill,
              null as head_counts, 0 as subsidy_per_rate, 0 as indexed_subsidies, 0 as other_income,
              13 as outlay_per_value, 0 as other_outlay, 0 as private_provision,
              3 as lowest_reserve, 12 as highest_reserve, enacted_value / 160 as enacted_rate
          from (values (2025, 40::double, 1::double), (2026, null, 0.5), (2027, null, 3))
              as years (year, enacted_value, wage_and_sustainability_factor)
    expect:
      rows:
        - states: >-
            [{premium_rate: 0.25, earlier_premium_rate: 0.25, pension_value: 40, formula_value: 40,
            backlog: 1, refunded_share: 0, cap_subsidy: 0, reserve: 295},
            {premium_rate: 0.25, earlier_premium_rate: 0.25, pension_value: 40, formula_value: 40,
            backlog: 1, refunded_share: 0, cap_subsidy: 0, reserve: 25},
            {premium_rate: 0.625, earlier_premium_rate: 0.25, pension_value: 40, formula_value: 40,
            backlog: 0.5, refunded_share: 0, cap_subsidy: 0, reserve: 130},
            {premium_rate: 0.625, earlier_premium_rate: 0.625, pension_value: 50, formula_value: 50,
            backlog: 0.625, refunded_share: 0, cap_subsidy: 0, reserve: 170}]
