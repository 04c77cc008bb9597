models:
  - name: fertility_rates
    description: >
      This table holds the observed fertility rates of each calendar year. It has one row per area,
      year and mother's age.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year, age]}
      - expression_is_true:
          name: fertility_rates_are_finite
          description: A fertility rate is finite and not negative.
          arguments:
            expression: isfinite(asfr) and asfr >= 0
    columns:
      - name: geo
        description: '{{ doc("observed_geo") }}'
      - name: year
        description: '{{ doc("observed_year") }}'
      - name: age
        description: '{{ doc("observed_mother_age") }}'
      - name: births
        description: Live births, persons; NULL where only rates are known.
      - name: exposure
        description: Person-years lived by women; NULL where they are unknown.
      - name: asfr
        description: Births per person-year lived by women; NULL in a year without exposure.
      - name: source
        description: Source of the rate, or of the births that it is computed from.
      - name: births_source
        description: Source of the births; implied where they are rate times exposure.
      - name: exposure_source
        description: '{{ doc("observed_exposure_source") }}'

  - name: fertility_rates_by_sex
    description: >
      This table holds the observed fertility rates by the child's sex, for the years in which that
      is known. It has one row per area, year, mother's age and child's sex.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year, sex, age]}
    columns:
      - name: geo
        description: '{{ doc("observed_geo") }}'
      - name: year
        description: '{{ doc("observed_year") }}'
      - name: age
        description: '{{ doc("observed_mother_age") }}'
      - name: sex
        description: '{{ doc("observed_child_sex") }}'
      - name: asfr
        description: Births of this sex per person-year lived by women.
      - name: is_split
        description: >-
          True where no joint table is loaded, so that every age has the year's sex ratio.
      - name: source
        description: '{{ doc("observed_source") }}'

  - name: births_by_sex
    description: >
      This table holds the observed live births, for the years in which their sexes are known. It
      has one row per area, year and child's sex.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year, sex]}
    columns:
      - name: geo
        description: '{{ doc("observed_geo") }}'
      - name: year
        description: '{{ doc("observed_year") }}'
      - name: sex
        description: '{{ doc("observed_child_sex") }}'
      - name: births
        description: Live births, persons.
      - name: source
        description: '{{ doc("observed_source") }}'
