# The first chart of each kind has all its settings, and the others say how they differ.

- &fan
  uuid: population
  slice_name: Population on 1 January (persons)
  dataset_uuid: fans
  viz_type: echarts_timeseries_line
  params: &lines
    adhoc_filters:
      - &indicator
        {expressionType: SIMPLE, clause: WHERE, subject: indicator, operator: ==, comparator: population}
    x_axis: year
    groupby: [series]
    metrics: [one_value]
    row_limit: 50000
    truncate_metric: true
    show_empty_columns: true
    time_grain_sqla: P1Y
    x_axis_time_format: "%Y"
    tooltipTimeFormat: "%Y"
    y_axis_format: ",.0f"
    truncateXAxis: true
    truncateYAxis: true
    time_shift_color: false  # Else the parts of a band get colours of their own.
    opacity: 0.3
    markerSize: 3
    rich_tooltip: true
    showTooltipTotal: false
    show_legend: true
    legendOrientation: bottom
    # The hidden zoom tool would drop a band wherever its width is not a value on the axis.
    echart_options: |-
      {
        toolbox: {feature: {dataZoom: {filterMode: 'none'}}},
        legend: {
          type: 'plain', icon: 'circle', itemWidth: 10, itemGap: 6, bottom: 6,
          textStyle: {fontSize: 11},
        },
        xAxis: {splitNumber: 4, axisLabel: {showMinLabel: true}},
        animation: false,
      }
    sort_series_type: name
    sort_series_ascending: false

- <<: *fan
  uuid: old_age_ratio
  slice_name: Old-age ratio (65+ over 20 to 64)
  params:
    <<: *lines
    adhoc_filters: [{<<: *indicator, comparator: old_age_ratio}]
    y_axis_format: .2f

- <<: *fan
  uuid: tfr
  slice_name: Total fertility (children per woman)
  params:
    <<: *lines
    adhoc_filters: [{<<: *indicator, comparator: tfr}]
    y_axis_format: .2f

- <<: *fan
  uuid: net_migrants
  slice_name: Net migration (persons a year)
  params:
    <<: *lines
    adhoc_filters: [{<<: *indicator, comparator: net_migrants}]

- <<: *fan
  uuid: births
  slice_name: Births (persons a year)
  params:
    <<: *lines
    adhoc_filters: [{<<: *indicator, comparator: births}]

- <<: *fan
  uuid: deaths
  slice_name: Deaths (persons a year)
  params:
    <<: *lines
    adhoc_filters: [{<<: *indicator, comparator: deaths}]

- <<: *fan
  uuid: population_20_64
  slice_name: Population aged 20 to 64 (persons)
  params:
    <<: *lines
    adhoc_filters: [{<<: *indicator, comparator: population_20_64}]

- <<: *fan
  uuid: e0_female
  slice_name: Life expectancy at birth, women (years)
  params:
    <<: *lines
    adhoc_filters: [{<<: *indicator, comparator: e0_female}]
    y_axis_format: .1f

- <<: *fan
  uuid: e0_male
  slice_name: Life expectancy at birth, men (years)
  params:
    <<: *lines
    adhoc_filters: [{<<: *indicator, comparator: e0_male}]
    y_axis_format: .1f

- <<: *fan
  uuid: median_age
  slice_name: Median age (years)
  params:
    <<: *lines
    adhoc_filters: [{<<: *indicator, comparator: median_age}]
    y_axis_format: .1f

- <<: *fan
  uuid: pyramid
  slice_name: Pyramid in the chosen year
  description: >-
    Persons on 1 January by year of age, with men to the left. The lines are medians, and the bands
    are 80% and 95% intervals. Each holds for one age and sex, so they do not add up to a total.
  dataset_uuid: pyramid
  params:
    <<: *lines
    adhoc_filters: []
    x_axis: age
    orientation: horizontal
    xAxisForceCategorical: true
    xAxisLabelInterval: 9
    x_axis_number_format: d
    y_axis_format: SMART_NUMBER
    opacity: 0.18
    x_axis_sort: name
    x_axis_sort_asc: true
    truncateXAxis: false
    truncateYAxis: false
    x_axis_title: Age
    x_axis_title_margin: 30
    y_axis_title: Persons on 1 January (median, 80% and 95% intervals)
    y_axis_title_position: Left
    y_axis_title_margin: 30
    legendOrientation: top
    sort_series_ascending: true

- <<: *fan
  uuid: premium_rate
  slice_name: Premium rate (share of wages), with 80% intervals
  dataset_uuid: pensions
  params: &policies
    <<: *lines
    adhoc_filters: [&premium_rate {<<: *indicator, subject: measure, comparator: premium_rate}]
    y_axis_format: .1%
    opacity: 0.15
    sort_series_ascending: true

- <<: *fan
  uuid: benefit_level
  slice_name: Benefit level (pension relative to wages), with 80% intervals
  dataset_uuid: pensions
  params:
    <<: *policies
    adhoc_filters: [&benefit_level {<<: *premium_rate, comparator: benefit_level}]

- &table
  uuid: run
  slice_name: Run
  dataset_uuid: runs
  viz_type: table
  params: &rows
    query_mode: raw
    all_columns: [run, description]
    row_limit: 1000
    allow_render_html: false
    show_cell_bars: false
    color_pn: false

- <<: *table
  uuid: premium_rate_table
  slice_name: Premium rate in the chosen year
  dataset_uuid: pension_table
  params: &quantiles
    <<: *rows
    adhoc_filters: [*premium_rate]
    all_columns: [policy, chosen_year, median, lower_80, upper_80, lower_95, upper_95]
    order_by_cols: ['["policy", true]']
    column_config:
      chosen_year: {d3NumberFormat: d}
      median: &percent {d3NumberFormat: .1%, d3SmallNumberFormat: .1%}
      lower_80: *percent
      upper_80: *percent
      lower_95: *percent
      upper_95: *percent

- <<: *table
  uuid: benefit_level_table
  slice_name: Benefit level in the chosen year
  dataset_uuid: pension_table
  params:
    <<: *quantiles
    adhoc_filters: [*benefit_level]

- <<: *table
  uuid: cautions
  slice_name: Before you use this run
  dataset_uuid: cautions
  params: &statements
    <<: *rows
    all_columns: [kind, statement]
    order_by_cols: ['["position", true]']
    column_config:
      kind: {columnWidth: 130}
      statement: {columnWidth: 700}
    conditional_formatting:
      - &alarm
        {column: kind, operator: "=", targetValue: FAILED CHECK, colorScheme: "#ffb3a7", useGradient: false}
      - {<<: *alarm, targetValue: NO RESULTS}

- <<: *table
  uuid: pension_notes
  slice_name: Notes on the policies
  dataset_uuid: pension_notes
  params: *statements

- <<: *table
  uuid: record
  slice_name: Checks, notes and sources
  dataset_uuid: record
  params: *statements
