models:
  - name: population
    description: >
      This table holds the observed population on 1 January. It has one row per area, year, sex and
      age.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year, sex, age]}
      - expression_is_true:
          name: population_is_counted
          description: Every age has a finite number of persons, not below zero.
          arguments:
            expression: coalesce(isfinite(persons) and persons >= 0, false)
    columns:
      - name: geo
        description: '{{ doc("observed_geo") }}'
      - name: year
        description: Calendar year; the stock is on its 1 January.
      - name: sex
        description: '{{ doc("observed_sex") }}'
      - name: age
        description: '{{ doc("observed_age") }}'
      - name: persons
        description: Persons.
      - name: source
        description: '{{ doc("observed_source") }}'
      - name: is_split
        description: True where the age is an estimate from an age group or an open group.
      - name: method
        description: >-
          published; interpolated, between two censuses or mid-year stocks, and so resting on a later
          one; or carried forward, by half a year from the last mid-year stock.
      - name: persons_known_then
        description: >-
          For an interpolated stock that follows a mid-year one, the persons as carried forward from
          that alone; else NULL. A forecast from a past year starts from these.

  - name: population_balance
    description: >
      This table holds the demographic accounts, and what they leave unexplained. It has one row per
      area and year with two stocks, births and deaths.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year]}
    columns:
      - name: geo
        description: '{{ doc("observed_geo") }}'
      - name: year
        description: '{{ doc("observed_year") }}'
      - name: opening
        description: Persons on 1 January.
      - name: births
        description: Live births, persons.
      - name: deaths
        description: Deaths, persons.
      - name: net_migrants
        description: Net migrants, persons; NULL where they are unknown.
      - name: closing
        description: Persons on 1 January of the next year.
      - name: residual
        description: >-
          Persons unexplained: closing - opening - births + deaths - net_migrants. It includes
          migration where net_migrants is NULL.
      - name: population_source
        description: Source of the two stocks; joined by a plus sign if they differ.
      - name: migration_source
        description: Source of net_migrants, or residual.
      - name: known_break
        description: The known break between the two stocks, in words, if there is one.

  - name: employment_rates
    description: >
      This table holds the observed share of people in work. It has one row per area, year, sex and
      age.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year, sex, age]}
      - expression_is_true:
          name: employment_rates_are_shares
          description: An employment rate lies between 0 and 1.
          arguments:
            expression: employment_rate between 0 and 1
    columns:
      - name: geo
        description: '{{ doc("observed_geo") }}'
      - name: year
        description: '{{ doc("observed_year") }}'
      - name: sex
        description: '{{ doc("observed_sex") }}'
      - name: age
        description: '{{ doc("observed_age") }}'
      - name: employment_rate
        description: >-
          Employed persons per person, a fraction; 0 at ages that the source does not cover.
      - name: source
        description: '{{ doc("observed_source") }}'

  - name: observed_indicators
    description: >
      This table holds the observed yearly indicators, named as in the forecast views. It has one
      row per area, year and indicator.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year, indicator]}
      - expression_is_true:
          name: observed_indicators_are_finite
          description: An indicator is a finite number.
          arguments:
            expression: isfinite(value)
    columns:
      - name: geo
        description: '{{ doc("observed_geo") }}'
      - name: year
        description: Calendar year; stocks are on its 1 January.
      - name: indicator
        description: >-
          population, population_0_19, population_20_64, population_65_plus, births, deaths,
          natural_change and net_migrants (persons); tfr (births per woman); e0_, e65_ and
          median_age_ with female or male, and median_age (years); old_age_ratio (65+ over 20-64);
          productivity_growth, real_wage_growth and inflation (simple yearly rates, fractions).
      - name: value
        description: The value, in the unit of its indicator.
      - name: source
        description: '{{ doc("observed_source") }}'

  - name: official_projections
    description: >
      This table holds the projections that others have published, for comparison. It has one row
      per area, projection, year and indicator.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, projection, year, indicator]}
    columns:
      - name: geo
        description: '{{ doc("observed_geo") }}'
      - name: projection
        description: Name of the projection and its variant.
      - name: year
        description: Calendar year; stocks are on its 1 January.
      - name: indicator
        description: Indicator, as in observed_indicators, or population_female or population_male.
      - name: value
        description: The value, in the unit of its indicator.
