# forecast_describe_summary comments the columns mean to upper_95. These views have no data tests,
# because a refresh would then read every stored trajectory.
anchors:
  - &run {name: run, description: "{{ doc('forecast_run') }}"}
  - &geo {name: geo, description: "{{ doc('forecast_geo') }}"}
  - &trajectory {name: trajectory, description: "{{ doc('forecast_trajectory') }}"}
  - &year {name: year, description: "{{ doc('forecast_year') }}"}
  - &component {name: component, description: "{{ doc('forecast_component') }}"}
  - &series {name: series, description: "{{ doc('forecast_series') }}"}
  - &sex {name: sex, description: "Sex, which is female or male."}
  - &age {name: age, description: Age in completed years. 110 stands for 110 and over.}
  - &nationality {name: nationality, description: "Nationality group, or all without a breakdown."}

models:
  - name: population_trajectories
    description: >
      This view holds the simulated population on 1 January, by sex and single year of age. It has
      one row per run, trajectory, year, sex and age.
    columns:
      - *run
      - *geo
      - *trajectory
      - *year
      - *sex
      - *age
      - {name: persons, description: Population on 1 January (persons).}

  - name: population_quantiles
    description: >
      This view gives the forecast population on 1 January by sex and age, with its intervals. The
      figures of several ages must not be added up; age_band_quantiles does that correctly. It has
      one row per run, year, sex and age.
    columns: [*run, *geo, *year, *sex, *age]

  - name: indicator_trajectories
    description: >
      This view holds the main indicators of every trajectory, such as population, births and life
      expectancy. It has one row per run, trajectory and year. Flows and rates are NULL in the last
      year, and the economy is NULL in a run without one.
    columns:
      - *run
      - *geo
      - *trajectory
      - *year
      - {name: population, description: Population on 1 January (persons).}
      - {name: births, description: Live births (persons per year).}
      - {name: deaths, description: Deaths (persons per year).}
      - {name: natural_change, description: Births less deaths (persons per year).}
      - {name: net_migrants, description: Immigrants less emigrants (persons per year).}
      - {name: population_0_19, description: Population under 20 on 1 January (persons).}
      - {name: population_20_64, description: Population aged 20 to 64 on 1 January (persons).}
      - {name: population_65_plus, description: Population aged 65 or more on 1 January (persons).}
      - {name: population_67_plus, description: Population aged 67 or more on 1 January (persons).}
      - {name: old_age_ratio, description: Persons aged 65 or more per person aged 20 to 64.}
      - {name: median_age, description: Median age on 1 January (years).}
      - {name: median_age_female, description: Median age of women on 1 January (years).}
      - {name: median_age_male, description: Median age of men on 1 January (years).}
      - {name: tfr, description: Total fertility rate (children per woman).}
      - {name: e0_female, description: Period life expectancy of women at birth (years).}
      - {name: e0_male, description: Period life expectancy of men at birth (years).}
      - {name: e65_female, description: Period life expectancy of women at 65 (years).}
      - {name: e65_male, description: Period life expectancy of men at 65 (years).}
      - {name: cohort_e65_female, description: Cohort life expectancy of women now 65 (years).}
      - {name: cohort_e65_male, description: Cohort life expectancy of men now 65 (years).}
      - {name: productivity_growth, description: Growth of productivity (fraction per year).}
      - {name: real_wage_growth, description: Growth of real wages (fraction per year).}
      - {name: inflation, description: Growth of consumer prices (fraction per year).}
      - {name: expected_inflation, description: Expected growth of prices (fraction per year).}
      - {name: short_rate, description: Nominal short-term interest rate (fraction per year).}
      - {name: stock_return, description: Nominal return on stocks (fraction per year).}
      - {name: bond_return, description: Nominal return on five-year bonds (fraction per year).}
      - name: reassigned_emigrants
        description: >
          Emigrants drawn for a cohort too small to supply them, and taken from the other cohorts
          (persons per year).

  - name: forecast_quantiles
    description: >
      This view gives the forecast of each indicator, as its mean, median and intervals over the
      trajectories. It has one row per run, year and indicator.
    columns:
      - *run
      - *geo
      - *year
      - {name: indicator, description: Name of a column of indicator_trajectories.}

  - name: dependency_ratios
    description: >
      This view gives the young and the old per person of working age on 1 January, with intervals.
      It has one row per run, year, ratio and retirement age.
    columns:
      - *run
      - *geo
      - *year
      - name: ratio
        description: old_age (from the retirement age), youth (under 20) or total (both).
      - {name: retirement_age, description: "End of working age, which starts at 20: 65 or 67 years."}

  - name: forecast_mortality_rates
    description: >
      This view gives the forecast death rates by age, with intervals. It has one row per run, year,
      sex and age.
    columns: [*run, *geo, *year, *sex, *age]

  - name: forecast_fertility_rates
    description: >
      This view gives the forecast fertility rates by the mother's age, with intervals. It has one
      row per run, year and age.
    columns: [*run, *geo, *year, {name: age, description: Age of the mother in completed years.}]

  - name: forecast_life_tables
    description: >
      This view gives the forecast life table of each calendar year, with intervals. It has one row
      per run, year, sex, age and measure.
    columns:
      - *run
      - *geo
      - *year
      - *sex
      - *age
      - name: measure
        description: qx (chance of dying), lx (survivors of one birth) or ex (life expectancy).

  - name: forecast_migration
    description: >
      This view gives the forecast net migration by sex and age group, with intervals. It has one
      row per run, year, nationality, sex and age group.
    columns:
      - *run
      - *geo
      - *year
      - *nationality
      - *sex
      - {name: age_from, description: First age of the group (years reached during the year).}
      - {name: age_to, description: Last age of the group (years); NULL if it is open.}

  - name: nationality_trajectories
    description: >
      This view holds the simulated net migration of each nationality group, if the model has such
      groups. It has one row per run, nationality, trajectory and year.
    columns:
      - *run
      - *geo
      - *nationality
      - *trajectory
      - *year
      - {name: net_migrants, description: Immigrants less emigrants (persons per year).}

  - name: nationality_quantiles
    description: >
      This view gives the forecast net migration of each nationality group, with intervals. It has
      one row per run, nationality and year.
    columns: [*run, *geo, *nationality, *year]

  - name: index_trajectories
    description: >
      This view holds the simulated indices, which are the time series that move the model's rates.
      They are shown as they were before any assumption was applied. It has one row per run,
      component, series, trajectory and year.
    columns:
      - *run
      - *geo
      - *component
      - *series
      - *trajectory
      - *year
      - {name: value, description: Value (on the scale of the index).}

  - name: parameter_trajectories
    description: >
      This view holds the parameters that each trajectory drew around the estimates in
      model_parameters, for runs with parameter uncertainty. It has one row per run, component,
      series, parameter and trajectory.
    columns:
      - *run
      - *geo
      - *component
      - *series
      - {name: parameter, description: Name of the parameter as in model_parameters.}
      - *trajectory
      - {name: value, description: Drawn value (on the scale of the estimate).}

  - name: index_quantiles
    description: >
      This view gives the forecast of the model's indices with intervals, before any assumption was
      applied. It has one row per run, component, series and year.
    columns: [*run, *geo, *component, *series, *year]

  - name: price_index_trajectories
    description: >
      This view holds the simulated levels of prices, wages and productivity on 1 January, for runs
      with an economy. It has one row per run, trajectory and year.
    columns:
      - *run
      - *geo
      - *trajectory
      - *year
      - {name: price_index, description: Consumer prices (1 in the jump-off year).}
      - {name: wage_index, description: Nominal wages (1 in the jump-off year).}
      - {name: real_wage_index, description: Wages over prices (1 in the jump-off year).}
      - {name: productivity_index, description: Productivity (1 in the jump-off year).}

  - name: price_index_quantiles
    description: >
      This view gives the forecast levels of prices, wages and productivity on 1 January, with
      intervals. It has one row per run, year and indicator.
    columns:
      - *run
      - *geo
      - *year
      - {name: indicator, description: Name of a column of price_index_trajectories.}

  - name: yield_curves
    description: >
      This view gives the forecast yields of zero-coupon bonds on 1 January, for runs with an
      economy. It has one row per run, year and maturity.
    columns: [*run, *geo, *year, {name: maturity, description: Time to maturity (1 to 100 years).}]

  - name: outcome_correlations
    description: >
      This view shows how the main indicators are correlated over the trajectories. A pair is left
      out if one of the two does not vary. It has one row per run, year and ordered pair of
      indicators.
    columns:
      - *run
      - *geo
      - *year
      - {name: indicator, description: Name of a column of indicator_trajectories.}
      - {name: other_indicator, description: Name of the other column.}
      - {name: correlation, description: Pearson's correlation (-1 to 1).}
