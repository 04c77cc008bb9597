anchors:
  - &run {name: run, description: "{{ doc('forecast_run') }}"}
  - &year {name: year, description: "{{ doc('forecast_year') }}"}
  - &geo {name: geo, description: Code of the region.}
  - &name {name: name, description: Name of the region.}
  - &parent {name: parent, description: Code of the next larger area.}
  - &area {name: area, description: Code of the area that the division makes up.}
  - &division {name: division, description: "Name of the division, such as state or district."}
  - &model {name: model, description: The model of the country.}
  - &data {name: data, description: "What the regions were fitted to: all, or stocks alone."}
  - &horizon {name: horizon, description: Time since the jump-off (years).}
  - &age_to {name: age_to, description: Last age of the band (years); NULL if it is open.}

models:
  - name: divisions
    description: >
      This table lists the regions by which an area can be simulated. It has one row per region and
      larger area that holds it.
    columns:
      - *area
      - *division
      - *geo
      - *name
      - *parent
      - {name: is_replaced, description: Whether the table of predecessors gives it to other regions.}

  - name: run_regions
    description: >
      This view lists the regions of a run, and what was known of each. It has one row per run and
      region.
    columns:
      - *run
      - *geo
      - *name
      - *parent
      - *division
      - {name: stocks, description: "The detail and years of its population, in words."}
      - {name: births, description: "The detail and years of its births, in words; NULL if none."}
      - {name: deaths, description: "The detail and years of its deaths, in words; NULL if none."}
      - {name: moves, description: "The detail and years of its moves, in words; NULL if none."}
      - {name: last_year, description: Calendar year of its last stock.}
      - {name: published, description: That stock as published (persons).}
      - name: reconciled
        description: That stock scaled to the country (persons); NULL if others have a later one.
      - {name: fertility_factor, description: Its births over those at the country's rates (ratio).}
      - {name: mortality_factor, description: Its deaths over those at the country's rates (ratio).}

  - name: region_trajectories
    description: >
      This view holds the indicators of the simulated regions, which sum to their country. It has
      one row per run, region, trajectory and year. Flows are NULL in the last year.
    columns:
      - *run
      - *geo
      - {name: trajectory, description: "{{ doc('forecast_trajectory') }}"}
      - *year
      - {name: population, description: Population on 1 January (persons).}
      - {name: births, description: Live births (persons per year).}
      - {name: deaths, description: Deaths (persons per year).}
      - {name: natural_change, description: Births less deaths (persons per year).}
      - name: net_migrants
        description: Arrivals less departures, at home and abroad together (persons per year).
      - name: net_internal_migrants
        description: The part of that which the model takes from other regions (persons per year).
      - {name: population_0_19, description: Population under 20 on 1 January (persons).}
      - {name: population_20_64, description: Population aged 20 to 64 on 1 January (persons).}
      - {name: population_65_plus, description: Population aged 65 or more on 1 January (persons).}
      - {name: population_67_plus, description: Population aged 67 or more on 1 January (persons).}
      - name: population_80_plus
        description: Population aged 80 or more on 1 January (persons); NULL in a run without cells.
      - {name: old_age_ratio, description: Persons aged 65 or more per person aged 20 to 64.}

  - name: region_quantiles
    description: >
      This view gives the forecast of the regions' indicators, with intervals. It has one row per
      run, region, year and indicator.
    columns:
      - *run
      - *geo
      - *year
      - {name: indicator, description: Name of a column of region_trajectories.}

  - name: region_population_quantiles
    description: >
      This view gives the regions' forecast population on 1 January by sex and band of ages, with
      intervals. It has one row per run, region, year, sex and band.
    columns:
      - *run
      - *geo
      - *year
      - {name: sex, description: "Sex, which is female or male."}
      - {name: age_from, description: First age of the band (years).}
      - *age_to

  - name: region_backtest_cases
    description: >
      This view sets forecasts of regions from past years beside what was observed. It has one row
      per fit, region, fifth year and band of ages, and one for the region's total.
    columns:
      - *area
      - *division
      - *model
      - {name: jump_off, description: Calendar year on whose 1 January the forecast starts.}
      - *data
      - *geo
      - {name: size, description: The region's population at the jump-off (persons).}
      - *year
      - {name: age_from, description: First age of the band (years); NULL for the total.}
      - *age_to
      - {name: observed, description: "The stock, scaled to the country's (persons)."}
      - {name: given_country, description: The central path within the true country (persons).}
      - {name: hamilton_perry, description: The baseline within the true country (persons).}
      - {name: median, description: "Median, with the country forecast too (persons)."}
      - {name: lower_80, description: Lower bound of that forecast's 80% interval (persons).}
      - {name: upper_80, description: Upper bound of that forecast's 80% interval (persons).}
      - {name: lower_95, description: Lower bound of that forecast's 95% interval (persons).}
      - {name: upper_95, description: Upper bound of that forecast's 95% interval (persons).}
      - *horizon
      - {name: size_class, description: The class of that size.}
      - {name: error, description: "given_country over observed, less 1 (fraction)."}
      - {name: baseline_error, description: "hamilton_perry over observed, less 1 (fraction)."}
      - {name: inside_80, description: Whether the 80% interval holds the observed.}
      - {name: inside_95, description: Whether the 95% interval holds the observed.}

  - name: region_backtest_scores
    description: >
      This view gives the scores of region_backtest_cases. It has one row per area, division, model,
      data, class of size and horizon. Errors are given the true country; intervals are not.
    columns:
      - *area
      - *division
      - *model
      - *data
      - {name: size_class, description: "The regions' size at the jump-off, or all."}
      - *horizon
      - {name: cases, description: Regions times jump-offs (count).}
      - {name: error, description: Mean absolute error of the regions' totals (fraction).}
      - {name: baseline_error, description: That of scaled Hamilton-Perry (fraction).}
      - {name: relative_error, description: The first over the second (ratio).}
      - {name: age_error, description: Mean absolute error of the bands of ages (fraction).}
      - {name: relative_age_error, description: That over scaled Hamilton-Perry's (ratio).}
      - {name: coverage_80, description: Totals inside the 80% interval (fraction).}
      - {name: coverage_95, description: Totals inside the 95% interval (fraction).}
      - {name: age_coverage_80, description: Bands of ages inside the 80% interval (fraction).}
