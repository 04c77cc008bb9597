anchors:
  - &run {name: run, description: "{{ doc('forecast_run') }}"}
  - &geo {name: geo, description: "{{ doc('forecast_geo') }}"}
  - &year {name: year, description: Calendar year of the observation.}
  - &component {name: component, description: "{{ doc('forecast_component') }}"}
  - &series {name: series, description: "{{ doc('forecast_series') }}"}
  - &sex {name: sex, description: "female, male, or all where the model does not tell them apart."}
  - &age {name: age, description: "Age in years, as the component counts it."}
  - &nationality {name: nationality, description: "Nationality group, or all."}

models:
  - name: runs
    description: >
      This view lists the stored simulations and how each was made. It has one row per run.
    columns:
      - {name: run, description: "{{ doc('forecast_run') }}", data_tests: [unique]}
      - *geo
      - {name: model, description: Name of the model spec.}
      - {name: jump_off, description: Calendar year from whose 1 January the run starts.}
      - {name: horizon, description: Length of the forecast (years).}
      - {name: trajectories, description: Number of trajectories.}
      - {name: seed, description: Seed of the random draws (integer).}
      - {name: spec, description: The resolved spec (JSON text).}
      - {name: assumptions, description: "What --assume was given, separated by spaces."}
      - {name: version, description: Version of cohortcast that made the run.}
      - {name: input_fingerprint, description: Checksum of the observations that the fit read.}
      - {name: has_cells, description: Whether the population by age and sex is stored.}
      - {name: has_economy, description: "Whether wages, prices and returns are simulated."}
      - name: rate_sample
        description: Number of trajectories behind the quantiles of rates and of migration by age.
      - {name: created_at, description: When the run was stored (UTC).}
      - {name: label, description: What --label was given (text).}
      - {name: is_central, description: Whether the run is the one path without chance.}
      - {name: assumption_table, description: Name of the file that --assumptions was given.}

  - name: run_checks
    description: >
      This view says whether a run follows on from the observations, stays plausible and lies in the
      range in which its model was tested. It has one row per run and check.
    columns:
      - *run
      - *geo
      - {name: position, description: Number of the check within its run.}
      - {name: check, description: Name of the check., quote: true}
      - {name: passed, description: Whether it passed; NULL where it could not be made.}
      - {name: detail, description: What was found (text).}

  - name: run_notes
    description: >
      This view lists every fallback, repair and gap that a run met. It has one row per run and
      position.
    columns:
      - *run
      - *geo
      - {name: position, description: Number of the note within its run.}
      - *component
      - {name: note, description: What happened (text).}
      - {name: is_routine, description: Whether it is too slight to stand in the summary.}

  - name: run_sources
    description: >
      This view says where the observations behind a run come from. It has one row per run and
      source.
    columns:
      - *run
      - *geo
      - {name: source, description: "Code of the source, as in the observed tables."}

  - name: model_parameters
    description: >
      This view lists the model's parameters, whether they were fitted or fixed by the spec. It has
      one row per run, component, series and parameter.
    columns:
      - *run
      - *geo
      - *component
      - *series
      - {name: parameter, description: Name of the parameter.}
      - {name: value, description: Its value (on the scale of the index).}
      - {name: std_error, description: Its standard error (same scale); NULL if not estimated.}

  - name: model_loadings
    description: >
      This view holds the model's age patterns, which say how strongly each index acts at each age.
      It has one row per run, component, series, sex, age and nationality.
    columns:
      - *run
      - *geo
      - *component
      - {name: series, description: "An index, or level, or noise (a standard deviation)."}
      - *sex
      - *age
      - *nationality
      - {name: loading, description: Effect of one unit of the series (on the scale of the link).}

  - name: model_residuals
    description: >
      This view shows how far the fitted rates are from the observed ones. It has one row per run,
      component, year, sex, age and nationality.
    columns:
      - *run
      - *geo
      - *component
      - *year
      - *sex
      - *age
      - *nationality
      - {name: residual, description: Observed less fitted (on the scale of the link).}

  - name: model_diagnostics
    description: >
      This view holds the unit-root tests and autocorrelations by which a time-series model of an
      index is judged. It has one row per run, component, series, test and lag.
    columns:
      - *run
      - *geo
      - *component
      - *series
      - name: test
        description: >
          adf or kpss (about a constant), adf_trend or kpss_trend (about a line), acf or pacf.
      - {name: lag, description: Lag (years).}
      - {name: statistic, description: Test statistic or autocorrelation (no unit).}
      - {name: p_value, description: P-value (fraction); NULL for acf and pacf.}

  - name: index_history
    description: >
      This view holds the fitted values of each index in the years before the forecast. It has one
      row per run, component, series and year.
    columns:
      - *run
      - *geo
      - *component
      - *series
      - *year
      - {name: value, description: Value (on the scale of the index).}

  - name: shock_correlations
    description: >
      This view shows how the model's yearly random shocks are correlated. It has one row per run
      and ordered pair of shocks.
    columns:
      - *run
      - *geo
      - {name: shock, description: Name of a shock.}
      - {name: other_shock, description: Name of the other shock.}
      - {name: correlation, description: Their correlation (-1 to 1).}
      - {name: origin, description: "estimated, pinned, model or not estimable."}
