models:
  - name: pension_weights
    description: >
      The scheduled age and, where a policy uses them, employment rates as a list by age from 0.
      One row per run, policy, year and sex.

  - name: pension_linked_ages
    description: Ages linked to life expectancy. One row per run, policy, trajectory and linked year.

  - name: pension_head_counts
    description: Contributors and pensioners. One row per run, policy, trajectory and year.

  - name: pension_base_ratios
    description: Pensioners per contributor at the jump-off and base age. One row per run and policy.

  - name: pension_balance
    description: >
      The scheme without a reserve, balanced every year. One row per run, policy, trajectory and year.

unit_tests:
  - name: dutch_rule_gives_the_published_decisions
    description: >
      Trajectory 1 has the life expectancies behind the decisions for 2027 (20.93, no rise), 2028
      (21.05, a rise) and 2031 (21.02, none). Trajectory 2 rises one step at a time and never falls.
    model: pension_linked_ages
    given:
      - input: ref('pension_years')
        rows:
          - {run: r, policy: p, retirement_link: dutch, link_from_year: 2027, year: 2026, scheduled_age: 67}
      - input: source('sim', 'indicators')
        format: csv
        rows: |
          run,trajectory,year,e65_female,e65_male
          r,1,2026,20.82,20.82
          r,1,2027,20.93,20.93
          r,1,2028,21.05,21.05
          r,1,2029,21.02,21.02
          r,2,2026,21,19
          r,2,2027,25,23
          r,2,2028,25,23
          r,2,2029,19,17
      - &steps
        input: ref('forecast_steps')
        format: sql
        rows: select range::integer as step from range(1, 9)
    expect:
      format: csv
      rows: |
        trajectory,year,retirement_age
        1,2027,67
        1,2028,67.25
        1,2029,67.25
        1,2030,67.25
        2,2027,67.25
        2,2028,67.5
        2,2029,67.5
        2,2030,67.5

  - name: two_to_one_rule_passes_on_two_thirds_of_each_gain
    model: pension_linked_ages
    given:
      - input: ref('pension_years')
        rows:
          - {run: r, policy: p, retirement_link: two_to_one, link_from_year: 2032, year: 2031, scheduled_age: 67}
      - input: source('sim', 'indicators')
        format: csv
        rows: |
          run,trajectory,year,e65_female,e65_male
          r,1,2031,22,18
          r,1,2032,23,20
          r,1,2033,22,19
          r,1,2034,24,22
          r,1,2035,,
      - *steps
    expect:
      rows:
        - {year: 2032, retirement_age: 68}
        - {year: 2033, retirement_age: 68}
        - {year: 2034, retirement_age: 69}
        - {year: 2035, retirement_age: 69}

  - name: each_rule_shares_a_doubled_burden
    description: >
      Wages of 100 pay 25 in premiums for an outlay of 25, and then pensioners double. With half of
      the outlay subsidised, 25 in premiums would pay for 50.
    model: pension_balance
    given:
      - input: ref('pension_years')
        format: csv
        rows: |
          run,policy,year,has_accounts,base_premium_rate,base_subsidy_share,planned_subsidy_share,premium_share,premium_cap,benefit_floor
          r,benefit,2050,false,0.25,0,0,1,,
          r,premium,2050,false,0.25,0,0,0,,
          r,split,2050,false,0.25,0,0,0.5,,
          r,cap,2050,false,0.25,0,0,1,0.3125,
          r,floor,2050,false,0.25,0,0,0,,0.875
          r,both,2050,false,0.25,0,0,1,0.375,1
          r,subsidy,2050,false,0.25,0,0.5,1,,
      - input: ref('pension_base_ratios')
        format: sql
        rows: |
          select 'r' as run, 0.25 as base_ratio,
              unnest(['benefit', 'premium', 'split', 'cap', 'floor', 'both', 'subsidy']) as policy
      - input: ref('pension_head_counts')
        format: sql
        rows: |
          select 'r' as run, 'AAA' as geo, 1 as trajectory, 2050 as year, false as has_accounts,
              65 as retirement_age, 80 as contributors, 40 as pensioners,
              unnest(['benefit', 'premium', 'split', 'cap', 'floor', 'both', 'subsidy']) as policy
    expect:
      format: csv
      rows: |
        policy,premium_rate,benefit_level,subsidy_share,subsidy_rate
        benefit,0.5,1,0,0
        premium,0.25,0.5,0,0
        split,0.375,0.75,0,0
        cap,0.3125,0.625,0,0
        floor,0.4375,0.875,0,0
        both,0.375,1,0.25,0.125
        subsidy,0.25,1,0.5,0.25

  - name: a_fractional_age_splits_its_cohort
    description: >
      With 8 persons at every age, 45.25 ages work and 45.75 are retired. At an employment rate of a
      half, half as many contribute.
    model: pension_head_counts
    given:
      - input: source('sim', 'cells')
        format: sql
        rows: |
          select 'r' as run, 1 as trajectory, 2030 as year, 'male' as sex,
              {% for age in range(111) %} 8::float as age_{{ age }}, {% endfor %}
      - input: ref('pension_weights')
        format: sql
        rows: |
          select 'r' as run, 'AAA' as geo, false as has_accounts, 2030 as year, 'male' as sex,
              65.25 as scheduled_age, *
          from (values ('heads', null), ('employed', list_resize([0.5], 111, 0.5))) as t (policy, weights)
      - input: ref('pension_linked_ages')
        rows: []
    expect:
      rows:
        - {policy: heads, contributors: 362, pensioners: 366}
        - {policy: employed, contributors: 181, pensioners: 366}
