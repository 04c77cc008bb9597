unit_tests:
  - name: groups_split_along_a_monotone_cubic
    model: int_age_profiles
    description: >-
      Densities of 8, 24 and 8 meet at their harmonic mean, 12. Hermite's cubic at the middle of a
      group of total T gives T / 2 + 2 x (left density - right density) / 8.
    given:
      - input: ref('int_candidate_cells')
        format: sql
        rows: |
          select 1 as candidate_id, 'immigrants' as measure, false as is_open, true as is_in_split, *
          from (values (0, 1, 16::double), (2, 3, 48), (4, 5, 16)) as t (age_from, age_to, value)
      - input: ref('int_standard_ages')
        format: sql
        rows: |
          select age, 1 as fertility, 1 as alive, 1 as migration from range(6) as t (age)
      - input: ref('int_candidates')
        format: sql
        rows: |
          select 1 as candidate_id, 'immigrants' as measure, 'ages' as detail, 'reached' as age_kind
      - input: ref('measure_rules')
        format: sql
        rows: |
          select 'immigrants' as measure, 'reached' as age_kind, 0 as youngest, 110 as oldest
    expect:
      format: csv
      rows: |
        age,value
        0,7
        1,9
        2,24
        3,24
        4,9
        5,7
