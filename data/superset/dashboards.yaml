- uuid: dashboard
  dashboard_title: Forecasts in ${file}
  published: true

  # The page, from the top. A row is 12 wide, and a unit of height is 8 pixels. In the ZIP, each
  # part also has its id, and each chart a number.
  position:
    ROOT_ID: {type: ROOT, children: [GRID_ID]}
    GRID_ID: {type: GRID, children: [ROW-run, TABS-all]}

    ROW-run: &row
      type: ROW
      meta: {background: BACKGROUND_TRANSPARENT}
      children: [CHART-run, CHART-cautions]
    CHART-run: {type: CHART, meta: {uuid: run, width: 4, height: 26}}
    CHART-cautions: {type: CHART, meta: {uuid: cautions, width: 8, height: 26}}

    # A tab is queried when it is opened. Pensions take longest, so they are spread over two.
    TABS-all:
      type: TABS
      children: [TAB-population, TAB-change, TAB-pensions, TAB-policy_tables, TAB-record]

    TAB-population: {type: TAB, meta: {text: Population}, children: [ROW-population]}
    ROW-population: {<<: *row, children: [CHART-pyramid, COLUMN-size, COLUMN-ageing]}
    CHART-pyramid: {type: CHART, meta: {uuid: pyramid, width: 4, height: 82}}
    COLUMN-size: &column
      type: COLUMN
      meta: {background: BACKGROUND_TRANSPARENT, width: 4}
      children: [CHART-population, CHART-population_20_64]
    COLUMN-ageing: {<<: *column, children: [CHART-old_age_ratio, CHART-median_age]}
    CHART-population: {type: CHART, meta: &fan {uuid: population, width: 4, height: 40}}
    CHART-population_20_64: {type: CHART, meta: {<<: *fan, uuid: population_20_64}}
    CHART-old_age_ratio: {type: CHART, meta: {<<: *fan, uuid: old_age_ratio}}
    CHART-median_age: {type: CHART, meta: {<<: *fan, uuid: median_age}}

    TAB-change:
      {type: TAB, meta: {text: "Births, deaths and migration"}, children: [ROW-flows, ROW-rates]}
    ROW-flows: {<<: *row, children: [CHART-births, CHART-deaths, CHART-net_migrants]}
    CHART-births: {type: CHART, meta: {<<: *fan, uuid: births}}
    CHART-deaths: {type: CHART, meta: {<<: *fan, uuid: deaths}}
    CHART-net_migrants: {type: CHART, meta: {<<: *fan, uuid: net_migrants}}
    ROW-rates: {<<: *row, children: [CHART-tfr, CHART-e0_female, CHART-e0_male]}
    CHART-tfr: {type: CHART, meta: {<<: *fan, uuid: tfr}}
    CHART-e0_female: {type: CHART, meta: {<<: *fan, uuid: e0_female}}
    CHART-e0_male: {type: CHART, meta: {<<: *fan, uuid: e0_male}}

    TAB-pensions: {type: TAB, meta: {text: Pensions}, children: [ROW-pension_notes, ROW-policies]}
    ROW-pension_notes: {<<: *row, children: [CHART-pension_notes]}
    CHART-pension_notes: {type: CHART, meta: {uuid: pension_notes, width: 12, height: 26}}
    ROW-policies: {<<: *row, children: [CHART-premium_rate, CHART-benefit_level]}
    CHART-premium_rate: {type: CHART, meta: {uuid: premium_rate, width: 6, height: 54}}
    CHART-benefit_level: {type: CHART, meta: {uuid: benefit_level, width: 6, height: 54}}

    TAB-policy_tables: {type: TAB, meta: {text: Policies in one year}, children: [ROW-policy_tables]}
    ROW-policy_tables: {<<: *row, children: [CHART-premium_table, CHART-benefit_table]}
    CHART-premium_table: {type: CHART, meta: {uuid: premium_rate_table, width: 6, height: 40}}
    CHART-benefit_table: {type: CHART, meta: {uuid: benefit_level_table, width: 6, height: 40}}

    TAB-record: {type: TAB, meta: {text: Checks and sources}, children: [ROW-record]}
    ROW-record: {<<: *row, children: [CHART-record]}
    CHART-record: {type: CHART, meta: {uuid: record, width: 12, height: 82}}

  metadata:
    cross_filters_enabled: false  # A click on a series would leave a band without its bounds.
    filter_bar_orientation: HORIZONTAL

    # A filter acts on every chart whose dataset has its column.
    native_filter_configuration:
      - &filter
        id: NATIVE_FILTER-run
        name: Run
        type: NATIVE_FILTER
        filterType: filter_select
        targets: [{datasetUuid: runs, column: {name: run}}]
        scope: {rootPath: [ROOT_ID], excluded: []}
        cascadeParentIds: []
        defaultDataMask: {extraFormData: {}, filterState: {}, ownState: {}}
        requiredFirst: true
        sortMetric: stored
        controlValues: &exactly_one
          multiSelect: false
          enableEmptyFilter: true  # A value is required.
          defaultToFirstItem: true
          sortAscending: false
          creatable: false

      - <<: *filter
        id: NATIVE_FILTER-year
        name: Year
        description: For the pyramid and the tables of policies.
        targets: [{datasetUuid: years, column: {name: chosen_year}}]
        cascadeParentIds: [NATIVE_FILTER-run]
        sortMetric: null

      - <<: *filter
        id: NATIVE_FILTER-policy
        name: Policies
        description: All, unless you choose some.
        targets: [{datasetUuid: policies, column: {name: policy}}]
        cascadeParentIds: [NATIVE_FILTER-run]
        requiredFirst: false
        sortMetric: null
        controlValues: {multiSelect: true, sortAscending: true, creatable: false}

    # The report's colours, which stay apart with every common colour blindness.
    label_colors:
      Observed: "#1c2733"
      Median: &blue "#0072b2"
      80% interval: "#4a9ccb"
      95% interval: "#9ccbe9"
      Men: *blue
      Men, 80%: *blue
      Men, 95%: *blue
      Women: &vermilion "#d55e00"
      Women, 80%: *vermilion
      Women, 95%: *vermilion
