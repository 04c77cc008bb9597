models:
  - name: pension_choices
    description: The policy rows that apply to each run. One row per run and policy.

  - name: pension_settings
    description: Those rows with the law and the defaults filled in. One row per run and policy.

  - name: pension_checks
    description: The settings, and the fault that bars their results. One row per run and policy.

  - name: pension_faults
    description: The barred settings, with a statement that supplies a law. One row per run and policy.

  - name: pension_years
    description: >
      What a policy sets for all trajectories alike. `part` is preview or rest. One row per
      run, policy and year.

unit_tests:
  - name: schedules_by_year_and_cohort_and_the_employment_path
    description: >
      On 1 January 2041 the cohort of 1973 is 67, and half of it is under 67.5. In 2040 the cohort
      aged 67 was that of 1972, which the law's 67 still covers.
    model: pension_years
    given:
      - input: ref('pension_checks')
        format: csv
        rows: |
          policy,law_geo,jump_off,acts_from,last_year,retirement_age_by_year,retirement_age_by_cohort,base_subsidy_share,subsidy_share_by_year,employment_change,employment_change_year
          by_year,AAA,2040,2040,2042,"2042: 69, 2041: 68",,0.25,2042: 0.5,,
          by_cohort,AAA,2040,2040,2042,,1973: 67.5,0.25,,0.5,2041
      - input: ref('forecast_steps')
        rows: [{step: 1}, {step: 2}, {step: 3}, {step: 4}]
      - input: ref('pension_law')
        rows:
          - {geo: AAA, year: 2040, retirement_age: 67}
          - {geo: AAA, year: 2041, retirement_age: 67}
          - {geo: AAA, year: 2042, retirement_age: 67}
    expect:
      format: csv
      rows: |
        policy,year,scheduled_age,planned_subsidy_share,employment_shift
        by_year,2040,67,0.25,0
        by_year,2041,68,0.25,0
        by_year,2042,69,0.5,0
        by_cohort,2040,67,0.25,0
        by_cohort,2041,67.5,0.25,0.5
        by_cohort,2042,67.5,0.25,0.5
