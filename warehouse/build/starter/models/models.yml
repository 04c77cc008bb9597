models:
  - name: population_by_year
    description: The observed and the forecast population. One row per area, run and year.
    columns:
      - name: geo
        description: Area code.
      - name: run
        description: Name of the run, or NULL for an observation.
      - name: year
        description: Calendar year.
      - name: population
        description: Persons on 1 January; for a run, the median of its trajectories.
        data_tests: [not_null]
