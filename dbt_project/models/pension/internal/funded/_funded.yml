models:
  - name: funded_terms
    description: The terms of saving, for runs with an economy. One row per run and policy.

  - name: funded_capital
    description: >
      The capital of the cohort that retires on 1 January, in its last year's wages, and the state
      of the yield curve then. One row per run, policy, trajectory and year.

  - name: funded_pensions
    description: The annuity that this capital buys. One row per run, policy, trajectory and year.

unit_tests:
  - name: savings_earn_the_mix_and_cover_one_working_life
    description: >
      The fund doubles every year while wages stand still, and a working life lasts two years. A
      quarter saved grows to a half, and the next quarter joins it.
    model: funded_capital
    given:
      - input: ref('funded_terms')
        rows: [{run: r, policy: p, funded_rate: 0.25, stock_share: 0.5, annuity_age: 22}]
      - input: source('sim', 'indicators')
        format: csv
        rows: |
          run,trajectory,year,stock_return,bond_return,real_wage_growth,inflation
          r,1,2030,1.5,0.5,0,0
          r,1,2031,1.5,0.5,0,0
          r,1,2032,1.5,0.5,0,0
          r,1,2033,,,,
    expect:
      rows:
        - {year: 2031, years_saved: 1, capital_in_wages: 0.25}
        - {year: 2032, years_saved: 2, capital_in_wages: 0.75}
        - {year: 2033, years_saved: 2, capital_in_wages: 0.75}

  - name: an_annuity_at_66_is_priced_on_those_who_reach_it
    description: Half reach 66, and half of those each later year. At no interest, 1 + 1/2 + 1/4.
    model: funded_pensions
    given:
      - input: ref('funded_capital')
        format: csv
        rows: |
          run,trajectory,year,annuity_age,annuity_growth,capital_in_wages,term_factor_1,term_factor_2
          r,1,2041,66,0,0.875,2,1
      - input: source('sim', 'retiree_survival')
        format: sql
        rows: select 'r' as run, 1 as trajectory, 2040 as year, [0.5, 0.25, 0.125]::float[] as survival
      - input: source('sim', 'bond_coefficients')
        rows:
          - {run: r, maturity: 1, intercept: -1, slope_1: 0.25, slope_2: 0.5}
          - {run: r, maturity: 2, intercept: -2, slope_1: 0.5, slope_2: 1}
    expect:
      rows: [{annuity_price: 1.75, replacement_rate: 0.5}]
