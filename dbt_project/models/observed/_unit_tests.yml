unit_tests:
  - name: life_table_of_three_ages
    model: life_tables
    description: >-
      a0 = 0.14929 - 1.99545 x 0.02. A rate of 0.4 is a risk of 1/3, and the open age lasts 1 / 0.5
      years. Worked out in exact fractions.
    given:
      - input: ref('mortality_rates')
        format: sql
        rows: |
          select 1 as slice_id, 'X' as geo, 2000 as year, 'male' as sex,
            'hmd' as source, *
          from (values (0, 0.02::double), (1, 0.4), (110, 0.5))
            as t (age, asmr)
    expect:
      format: csv
      rows: |
        age,ax,qx,lx,ex
        0,0.109381,0.019649986965,1,3.10659104
        1,0.5,0.333333333333,0.980350013035,2.16666667
        110,2,1,0.653566675357,2

  - name: adjusted_cohort_death_rate
    model: cohort_mortality_rates
    description: >-
      25 / (75 + 25), and for a closed age 0.5 / (1 + 0.5 / 2).
    given:
      - input: ref('int_cohort_accounts')
        format: sql
        rows: |
          select 1 as slice_id, *
          from (values (90, 25, 75, 0.3::double), (105, 1, 0, 0.5))
            as t (age, deaths, survivors, hazard)
      - input: ref('int_stock_pairs')
        format: sql
        rows: |
          select 1 as slice_id, 'X' as geo, 2000 as year, 'male' as sex,
            'hmd' as source
      - input: ref('int_rate_choices')
        format: sql
        rows: |
          select 1 as slice_id, 'destatis' as source
      - input: ref('int_old_age_fits')
        format: sql
        rows: |
          select 1 as slice_id, 100 as closed_from
    expect:
      format: csv
      rows: |
        age,rate,source
        90,0.25,destatis+hmd
        105,0.4,destatis+hmd
