models:
  - name: region_breaks
    description: The 1 Januaries whose stock is on a new basis. One row per area and year.

  - name: region_values
    config: &of_a_division
      materialized: stored_macro
      meta: {parameters: "area_code, division_name"}
    description: >
      All that is published of a division's regions and their predecessors. Totals, groups and files
      overlap. The measure `moves` is the mean of arrivals and departures.

  - name: region_schedules
    config: *of_a_division
    description: >
      The best of region_values for each region, year and measure, in the groups that were
      published. No two rows overlap.

  - name: region_counts
    config: *of_a_division
    description: region_schedules on today's boundaries. This is what a regional fit reads.

  - name: region_scores
    config:
      materialized: stored_macro
      meta: {parameters: cases_table}
    description: The rows of region_backtest_scores, for any part of region_backtest_cases.
