models:
  - name: pension_weights
    config: {materialized: policy_view}
    description: >
      Employment rates as a list by age from 0, for the policies that use them. One row per run,
      policy, year, sex and retirement age in months.

  - name: pension_age_link
    config: {materialized: recurrence, meta: {state: [age]}}
    description: A retirement age that follows its target, year after year.

  - name: pension_linked_ages
    config: {materialized: policy_view}
    description: Ages linked to life expectancy. One row per run, policy, trajectory and linked year.

  - name: pension_head_counts
    config: {materialized: policy_view}
    description: Contributors and pensioners. One row per run, policy, trajectory and year.

  - name: pension_gaps
    description: >
      Trajectories that have a year without contributors or pensioners. One row per
      run and policy that has any.

  - name: pension_base_ratios
    config: {materialized: policy_view}
    description: Pensioners per contributor at the jump-off and base age. One row per run and policy.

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
      - &link {input: ref('pension_age_link'), format: sql, rows: select 1}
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
      - *link
      - *steps
    expect:
      rows:
        - {year: 2032, retirement_age: 68}
        - {year: 2033, retirement_age: 68}
        - {year: 2034, retirement_age: 69}
        - {year: 2035, retirement_age: 69}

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
              {% for age in range(var('open_age') + 1) %} 8::float as age_{{ age }}, {% endfor %}
      - input: ref('pension_years')
        rows:
          - {run: r, policy: heads, year: 2030, scheduled_age: 65.25}
          - {run: r, policy: employed, year: 2030, scheduled_age: 65.25}
      - input: ref('pension_weights')
        format: sql
        rows: |
          select 'r' as run, 'employed' as policy, 2030 as year, 'male' as sex,
              783 as age_in_months, list_resize([0.5], 85, 0.5) as weights
      - input: ref('pension_linked_ages')
        rows: []
    expect:
      rows:
        - {policy: heads, contributors: 362, pensioners: 366}
        - {policy: employed, contributors: 181, pensioners: 366}
