models:
  - name: net_migration
    description: >
      This table holds the observed net migration. It is the registered migration where that is
      complete, and otherwise the residual. It has one row per area, year, sex, age reached and
      nationality.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year, sex, age, nationality]}
      - expression_is_true:
          name: net_migration_is_counted
          description: Net migration is finite, and neither direction is negative.
          arguments:
            expression: >-
              coalesce(isfinite(net_migrants), false) and least(immigrants, emigrants, 0) = 0
    columns:
      - name: geo
        description: '{{ doc("observed_geo") }}'
      - name: year
        description: '{{ doc("observed_year") }}'
      - name: sex
        description: '{{ doc("observed_sex") }}'
      - name: age
        description: '{{ doc("observed_age_reached") }}'
      - name: nationality
        description: >-
          all, or national with either foreign or the groups eu, other_europe, africa, asia,
          overseas and unknown.
      - name: immigrants
        description: Arrivals, persons; NULL where only the balance is known.
      - name: emigrants
        description: Departures, persons; NULL where only the balance is known.
      - name: net_migrants
        description: Arrivals less departures, persons.
      - name: source
        description: Source, as in data_sources, or residual; two are joined by a plus sign.

  - name: residual_migration
    description: >
      This table gives net migration as the change that births and deaths leave unexplained, also in
      years with registered flows. Years with a break are left out. It has one row per area, year,
      sex and age reached.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year, sex, age]}
    columns:
      - name: geo
        description: '{{ doc("observed_geo") }}'
      - name: year
        description: '{{ doc("observed_year") }}'
      - name: sex
        description: '{{ doc("observed_sex") }}'
      - name: age
        description: '{{ doc("observed_age_reached") }}'
      - name: net_migrants
        description: Net migrants, persons.
      - name: source
        description: Always residual.
      - name: population_source
        description: Source of the two stocks; joined by a plus sign if they differ.

  - name: migration_totals
    description: >
      This table holds the yearly totals of migration, also where its ages are unknown. They are as
      published, or otherwise the residual. It has one row per area and year.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year]}
    columns:
      - name: geo
        description: '{{ doc("observed_geo") }}'
      - name: year
        description: '{{ doc("observed_year") }}'
      - name: immigrants
        description: Arrivals, persons; NULL where only the balance is known.
      - name: emigrants
        description: Departures, persons; NULL where only the balance is known.
      - name: net_migrants
        description: Arrivals less departures, persons.
      - name: source
        description: >-
          Source, as in data_sources, or residual. Between two censuses the residual is close to
          their yearly mean.
