unit_tests:
  - name: subtotals_go_and_rests_stay
    model: int_cells
    description: >-
      5-6 is covered by its ages and goes. 0-4 less age 0 leaves 1-4.
    given:
      - input: ref('int_published_cells')
        format: sql
        rows: |
          select 1 as schedule_id, *
          from (values (0, 0, 10), (0, 4, 45), (5, 5, 8), (6, 6, 7), (5, 6, 15), (7, 110, 99))
            as t (age_from, age_to, value)
      - input: ref('int_schedules')
        format: sql
        rows: |
          select 1 as schedule_id, 'deaths' as measure
    expect:
      format: csv
      rows: |
        age_from,age_to,value
        0,0,10
        1,4,35
        5,5,8
        6,6,7
        7,110,99
