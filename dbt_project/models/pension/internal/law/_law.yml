models:
  - name: pension_law
    description: The law in force on 1 January. One row per area with a law and year.
    data_tests:
      - unique_combination: {arguments: {columns: [geo, year]}}

  - name: pension_employment
    description: >
      Employment rates as a list by age from 0, for the years in which they are the latest known.
      The earliest also serve the years before. statutory_age is the retirement age under which
      they were observed. One row per area, sex and span of years.

  - name: pension_areas
    description: What the pension views need to know about the loaded data. One row per area.

unit_tests:
  - name: employment_rates_hold_until_the_next_whole_year
    description: 2015 covers too few ages, and is passed over.
    model: pension_employment
    given:
      - {input: ref('pension_law'), rows: []}
      - input: ref('employment_rates')
        format: sql
        rows: |
          select 'AAA' as geo, year, sex, age,
              case when year = 2015 and age < 50 then 0 else 0.5 end as employment_rate
          from (values (2010), (2015), (2020)) as years (year),
              (values ('female'), ('male')) as sexes (sex), range(111) as ages (age)
    expect:
      rows:
        - {sex: female, first_year: 0, last_year: 2019}
        - {sex: female, first_year: 2020, last_year: 9999}
        - {sex: male, first_year: 0, last_year: 2019}
        - {sex: male, first_year: 2020, last_year: 9999}
