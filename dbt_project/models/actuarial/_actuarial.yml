anchors:
  - &geo {name: geo, description: Code of the area.}
  - &year {name: year, description: Calendar year.}
  - &age {name: age, description: Age in completed years.}

models:
  - name: partial_mortality_rates
    description: >
      This table holds the death rates of years that mortality_rates lacks because only some ages
      are loaded. They serve forecasts of mortality alone. It has one row per area, year, sex and
      age.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year, sex, age]}
    columns:
      - *geo
      - *year
      - {name: sex, description: "Sex, which is female or male."}
      - *age
      - {name: deaths, description: Deaths during the year (persons).}
      - {name: exposure, description: Years lived at this age during the year (person-years).}
      - {name: asmr, description: Death rate (deaths per person-year).}
      - {name: source, description: The source of the figures.}

  - name: mortality_residuals
    description: >
      This view holds the residuals in the cells of a fit of mortality by likelihood, without those
      that had no weight. It has one row per run, sex, year and age.
    columns:
      - {name: run, description: "{{ doc('forecast_run') }}"}
      - *geo
      - {name: sex, description: "female, male, or all in a model of both together."}
      - *year
      - *age
      - {name: birth_year, description: "The cohort: the year less the age."}
      - {name: deaths, description: Observed deaths (persons).}
      - {name: expected_deaths, description: Deaths at the fitted rate (persons).}
      - name: residual
        description: >
          Deviance residual, positive where more died than expected. The squares sum to the deviance,
          and chance alone gives a standard deviation of about 1.

  - name: mortality_backtests
    description: >
      This view lists the stored fits of backtests of mortality alone. It has one row per model,
      area and jump-off. backtest_cases has their scores.
    columns:
      - {name: model, description: Name of the model spec.}
      - *geo
      - {name: jump_off, description: Year on whose 1 January the forecast starts.}
      - {name: horizon, description: The longest horizon stored (years).}
      - {name: trajectories, description: Simulated trajectories (count).}
      - {name: seed, description: Seed of the random streams (integer).}
      - {name: spec, description: The resolved model spec (JSON).}
      - {name: notes, description: "Fallbacks, repairs and gaps that the fit met (text, one per line)."}
      - {name: version, description: Version of cohortcast that made the fit.}
      - {name: created_at, description: When the fit was stored (UTC).}
