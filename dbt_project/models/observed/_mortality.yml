models:
  - name: mortality_rates
    description: >
      This table holds the observed death rates of each calendar year. It has one row per area,
      year, sex and age.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year, sex, age]}
      - expression_is_true:
          name: mortality_rates_are_closed
          description: A death rate is finite, not negative, and positive from age 80.
          arguments:
            expression: isfinite(asmr) and asmr >= 0 and (asmr > 0 or age < 80)
    columns:
      - name: geo
        description: '{{ doc("observed_geo") }}'
      - name: year
        description: '{{ doc("observed_year") }}'
      - name: sex
        description: '{{ doc("observed_sex") }}'
      - name: age
        description: '{{ doc("observed_age") }}'
      - name: deaths
        description: Deaths, persons, as observed; NULL where only rates are known.
      - name: exposure
        description: Person-years at risk; NULL where they are unknown.
      - name: asmr
        description: >-
          Deaths per person-year; fitted where is_closed, NULL in a year without exposure.
      - name: source
        description: Source of the rate, or of the deaths that it is computed from.
      - name: deaths_source
        description: Source of the deaths; implied where they are rate times exposure.
      - name: exposure_source
        description: '{{ doc("observed_exposure_source") }}'
      - name: is_closed
        description: True where too few were at risk, so that asmr comes from a curve.

  - name: life_tables
    description: >
      This view gives the life table of each calendar year, computed from mortality_rates. It has
      one row per area, year, sex and age.
    columns:
      - name: geo
        description: '{{ doc("observed_geo") }}'
      - name: year
        description: '{{ doc("observed_year") }}'
      - name: sex
        description: '{{ doc("observed_sex") }}'
      - name: age
        description: '{{ doc("observed_age") }}'
      - name: mx
        description: Deaths per person-year.
      - name: ax
        description: Years lived at this age by those who die at it.
      - name: qx
        description: Probability of dying at this age.
      - name: lx
        description: Share of the newborn who reach this age (radix 1).
      - name: dx
        description: Share of the newborn who die at this age.
      - name: person_years
        description: Years lived at this age per newborn, the L of a life table.
      - name: ex
        description: Life expectancy at this exact age, years.
      - name: source
        description: '{{ doc("observed_source") }}'

  - name: cohort_mortality_rates
    description: >
      This table holds Vanella and Deschermeier's adjusted death rates by year of birth. It has one
      row per area, year, sex and age reached.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year, sex, age]}
      - expression_is_true:
          name: cohort_mortality_rates_are_shares
          description: A cohort death rate lies between 0 and 1.
          arguments:
            expression: coalesce(rate between 0 and 1, false)
    columns:
      - name: geo
        description: '{{ doc("observed_geo") }}'
      - name: year
        description: '{{ doc("observed_year") }}'
      - name: sex
        description: '{{ doc("observed_sex") }}'
      - name: age
        description: '{{ doc("observed_age_reached") }}'
      - name: deaths
        description: The cohort's deaths during the year, persons.
      - name: survivors
        description: The cohort at the end of the year, persons.
      - name: rate
        description: >-
          Deaths over survivors plus deaths, a fraction; from the period rates where is_closed.
      - name: source
        description: '{{ doc("observed_source") }}'
      - name: is_closed
        description: True where too few were at risk, so that rate comes from a curve.
