unit_tests:
  - name: residual_of_the_cohort_accounts
    model: int_residuals
    description: >-
      Age 0: 500 + 4 - 0.5 x 1,000. Age 1: 610 + 1 - 600. From the open age 85, the sum of -10 and 2
      is shared 3 to 1 like the survivors.
    given:
      - input: ref('int_stock_pairs')
        format: sql
        rows: |
          select 1 as slice_id, 'X' as geo, 2000 as year, 'male' as sex,
            85 as open_age, false as has_break
      - input: ref('int_births')
        format: sql
        rows: |
          select 'X' as geo, 2000 as year, 1000 as births, 0.5 as share_of_boys, 1 as to_population
      - input: ref('int_rate_choices')
        format: sql
        rows: |
          select 1 as slice_id, 100 as open_age
      - input: ref('int_cohort_accounts')
        format: sql
        rows: |
          select 1 as slice_id, *
          from (values (0, 0, 4, 500), (1, 600, 1, 610), (85, 50, 10, 30), (86, 13, 5, 10))
            as t (age, entering, deaths, survivors)
    expect:
      format: csv
      rows: |
        age,net_migrants
        0,4
        1,11
        85,-6
        86,-2
