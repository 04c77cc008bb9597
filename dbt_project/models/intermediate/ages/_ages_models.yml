models:
  - name: int_model_mortality
    description: Model death rates and their stationary populations. One row per level and age.

  - name: int_model_open_groups
    description: >-
      An open group's death rate, and its size against the ten ages below, in stable populations.
      One row per level, growth rate and open age.

  - name: int_standard_ages
    description: The shapes that age groups are split against. One row per age.

  - name: int_stock_levels
    description: >-
      The model mortality that shapes a grouped stock. One row per candidate with groups.
    data_tests:
      - unique_combination:
          arguments: {columns: [candidate_id]}

  - name: int_stocks
    description: Populations and exposures in single years. One row per candidate and age.

  - name: int_age_profiles
    description: >-
      Fertility rates, women at risk and migration in single years. One row per candidate and age.

  - name: int_published_death_rates
    description: Published death rates in single years. One row per candidate and age.

  - name: int_deaths
    description: Deaths in single completed years. One row per chosen candidate and age.

  - name: int_births_by_age
    description: >-
      Births in single completed years of the mother's age. One row per chosen candidate and age.
