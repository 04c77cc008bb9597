unit_tests:
  - name: deaths_go_to_the_two_cohorts_of_an_age
    model: int_cohort_accounts
    description: >-
      At 109 the younger cohort is 30 of 40 and takes 6 of the 8 deaths. The open age takes the
      other 2 and its own 4, and is entered by the 10 of age 109 and its own 5.
    given:
      - input: ref('int_stock_pairs')
        format: sql
        rows: |
          select 1 as slice_id, 'X' as geo, 2000 as year, 'male' as sex,
            1 as opening_id, 2 as closing_id, 'hmd' as source, 27 as persons
      - input: ref('int_exposure_choices')
        format: sql
        rows: select 1 as slice_id, 'hmd' as source, 27 as persons
      - input: ref('mortality_rates')
        format: sql
        rows: |
          select 1 as slice_id, 'X' as geo, 2000 as year, 'male' as sex,
            *
          from (values (109, 8, 20, 0.4), (110, 4, 7, 0.6))
            as t (age, deaths, exposure, asmr)
      - input: ref('int_all_stocks')
        format: sql
        rows: |
          select * from (values (1, 109, 10), (1, 110, 5), (2, 109, 30), (2, 110, 9))
            as t (candidate_id, age, value)
    expect:
      format: csv
      rows: |
        age,entering,deaths,survivors
        109,0,6,30
        110,15,6,9

  - name: employed_persons_over_exposure
    model: int_employment_groups
    description: >-
      60 employed among 30 + 50 person-years.
    given:
      - input: ref('int_choices')
        format: sql
        rows: |
          select 1 as slice_id, 'X' as geo, 2000 as year, 'male' as sex,
            1 as candidate_id, 'employed' as measure, 'destatis' as source, 4 as source_rank
      - input: ref('int_candidate_cells')
        format: sql
        rows: |
          select 1 as candidate_id, 20 as age_from, 21 as age_to, false as is_open, 60 as value
      - input: ref('int_exposure_choices')
        format: sql
        rows: select 1 as slice_id, 'X' as geo, 2000 as year, 'male' as sex
      - input: ref('int_exposures')
        format: sql
        rows: |
          select 1 as slice_id, *
          from (values (19, 99), (20, 30), (21, 50))
            as t (age, exposure)
    expect:
      format: csv
      rows: |
        age_from,age_to,rate
        20,21,0.75

  - name: only_whole_projected_populations_are_kept
    model: int_projected_ages
    description: >-
      In 2030 the women's 65+ is a subtotal, and the sexes add up. In 2031 the men lack ages 20 to 64.
    given:
      - input: ref('stg_projections')
        format: sql
        rows: |
          select 'X' as geo, 'p' as projection, 'population' as indicator, 'completed' as age_kind, *
          from (values
            (2030, 'female', 0, 64, 70), (2030, 'female', 65, 79, 20), (2030, 'female', 80, null, 10),
            (2030, 'female', 65, null, 30),
            (2030, 'male', 0, 64, 75), (2030, 'male', 65, 79, 15), (2030, 'male', 80, null, 5),
            (2031, 'male', 0, 19, 20), (2031, 'male', 65, null, 20)
          ) as t (year, sex, age_from, age_to, value)
    expect:
      format: csv
      rows: |
        year,sex,age_from,value
        2030,female,0,70
        2030,female,65,20
        2030,female,80,10
        2030,male,0,75
        2030,male,65,15
        2030,male,80,5
        2030,all,0,145
        2030,all,65,35
        2030,all,80,15
