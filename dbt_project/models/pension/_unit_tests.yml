unit_tests:
  - name: german_accounts_average_the_two_halves_of_a_year
    description: >
      Pensions cost 10 per euro of value, so 200 at 40 and 250 at 50, and a fifth of the second half
      is refunded. Own spending is 470 less the general subsidy of 60 and the refund of 50.
    model: german_law_accounts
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
              [
                  {'premium_rate': 0.2, 'pension_value': 40, 'refunded_share': 0, 'cap_subsidy': 0, 'reserve': 55},
                  {'premium_rate': 0.2, 'pension_value': 50, 'refunded_share': 0.2, 'cap_subsidy': 0, 'reserve': 30}
              ] as states
    expect:
      format: csv
      rows: |
        year,level_before_tax,contributions,refund,subsidies,income,outlay,reserve_months
        2025,0.5,300,50,140,445,470,1
