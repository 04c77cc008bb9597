models:
  - name: forecast_indicators
    description: Stored and derived indicators. One row per run, trajectory and year.

  - name: forecast_steps
    description: Positions in a list of years. One row per position.

unit_tests:
  - name: derived_indicators
    model: forecast_indicators
    given:
      - input: source('sim', 'indicators')
        rows:
          - {year: 2030, births: 70, deaths: 100, population_20_64: 800, population_65_plus: 300}
          - {year: 2031, population_20_64: 800, population_65_plus: 400}
    expect:
      rows:
        - {year: 2030, natural_change: -30, old_age_ratio: 0.375}
        - {year: 2031, natural_change: null, old_age_ratio: 0.5}
