models:
  - name: int_loaded_years
    description: >-
      Whether a file's figures can be observations. One row per file, area, measure and year.

  - name: int_usable_values
    description: >-
      The observations among the published values, with death rates for qx. One row per file and value.

  - name: int_observations
    description: >-
      Published values within each measure's range of ages. One row per file and value.

  - name: int_schedules
    description: >-
      A schedule is one file's values over age for an area, year, measure, sex, nationality,
      territory and kind of age. One row per schedule.

  - name: int_published_cells
    description: The values of the schedules. One row per schedule and age or age group.

  - name: int_cells
    description: Schedules without their subtotals. One row per schedule and age or age group.

  - name: int_schedule_sums
    description: >-
      What a schedule covers and adds up to, beside its published total. One row per schedule with
      ages.

  - name: int_schedule_checks
    description: Whether a schedule is whole, and how it ends. One row per schedule with ages.
    data_tests:
      - unique_combination:
          arguments: {columns: [schedule_id]}

  - name: int_newest_schedules
    description: >-
      The newest whole schedule of each source, and its total. One row per area, year, measure,
      source, territory, sex, nationality and detail (ages, bands or total).

  - name: int_candidates
    description: >-
      What each source offers, published or summed from parts. One row per area, year, measure,
      source, territory, sex, nationality and detail.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, year, measure, source, territory, sex, nationality, detail]}

  - name: int_choices
    description: >-
      The candidates that cover everyone by age, in order of preference. One row per candidate;
      migration has int_flow_choices. A slice is an area, year and sex.

  - name: int_candidate_cells
    description: >-
      The cells of the candidates, with no gap, overlap or unknown age. One row per candidate and
      age or age group.

  - name: int_scale_checks
    description: >-
      Births or deaths that are out of scale with a stock. One row per area, year, count and stock.
