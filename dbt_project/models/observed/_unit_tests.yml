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

  - name: a_projections_indicators_come_from_its_ages
    model: official_projections
    description: >-
      The stated total stands. Of 100 people the 50th is halfway through the 20 aged 40 to 44. In
      2031 a group straddles 20 and 65, so only the total follows.
    given:
      - input: ref('stg_projections')
        format: sql
        rows: |
          select 'X' as geo, 'p' as projection, 2030 as year, 'population' as indicator,
            unnest(['all', 'female']) as sex, 'all' as age_kind, unnest([101, 52])::double as value
      - input: ref('int_projected_ages')
        format: sql
        rows: |
          select 'X' as geo, 'p' as projection, 'all' as sex, * replace (value::double as value)
          from (values
            (2030, 0, 19, 20), (2030, 20, 39, 20), (2030, 40, 44, 20), (2030, 45, 64, 10),
            (2030, 65, 110, 30), (2031, 0, 14, 15), (2031, 15, 66, 60), (2031, 67, 110, 24)
          ) as t (year, age_from, age_to, value)
    expect:
      format: csv
      rows: |
        year,indicator,value
        2030,population,101
        2030,population_female,52
        2030,population_0_19,20
        2030,population_20_64,50
        2030,population_65_plus,30
        2030,old_age_ratio,0.6
        2030,median_age,42.5
        2031,population,99
