models:
  - name: stg_observations
    description: >
      One row per published value: file_id, geo, year, measure, sex, age_from, age_to, age_kind,
      nationality and territory. Totals, groups and single ages overlap here. Missing values
      have no row.
    columns:
      - name: vintage
        description: When the publisher says that it made the file, if it does.
      - name: year
        description: Calendar year. A stock on 31 December belongs to the next one.
      - name: measure
        description: >
          A measure of the tidy table, or `employed`. `population_midyear` is the stock on 1 July of
          `year`, and `qx` the probability of dying within the whole age class.
      - name: age_to
        description: Last age of the class. NULL for an open class, all ages and unknown age.
      - name: age_kind
        description: "`completed`, `reached` during the year, `all` or `unknown`."
      - name: territory
        description: "`before` for the old borders where a year is listed twice, else `current`."
      - name: flag
        description: The publisher's, such as `b` for a break or `p` for provisional.
      - name: value
        description: Persons, a rate as a fraction, or the level of productivity or wages.
    data_tests:
      - expression_is_true:
          description: Every value is finite, and has an area, a measure and a nationality.
          arguments:
            expression: (geo || measure || nationality) is not null and isfinite(value)

  - name: stg_files
    description: One row per loaded table, which is a file, a member of an archive or a sheet.
    columns:
      - name: file_id
        description: Counts up in the order of loading.
        data_tests: [unique]

  - name: stg_projections
    description: >
      Other people's projections: one row per geo, projection, year, indicator, sex and age class.
      Only the indicator `population` (persons on 1 January) has sexes and ages, and its totals,
      groups and single ages overlap. A later file replaces a projection's indicator as a whole.
    data_tests:
      - unique_combination:
          arguments:
            columns: [geo, projection, year, indicator, sex, age_kind, age_from, age_to]

  - name: stg_nationality_groups
    description: >
      Destatis and Eurostat at the grain of stg_observations, with citizenships summed into
      nationality groups. A group that a file does not mention has no row.
    columns:
      - name: nationality
        data_tests: [not_null]

  - name: stg_publishers
    description: Licence and credit. One row per source.

  - name: stg_regions
    description: >
      One row per region: the German states, the regions in publishers' tables, and those that the
      user declares. The parent is the next larger region, or the country. The user's word counts
      first, and then the latest file's.
    columns:
      - name: geo
        data_tests: [unique]

  - name: stg_predecessors
    description: >
      One row per geo and predecessor, with the share of the predecessor that went to the area. A
      later file replaces an area's predecessors as a whole.

  - name: stg_internal_migrants
    description: >
      Moves into geo from within its country: one row per geo, origin, year, sex and age class. The
      origin is NULL where it is not given. Totals, groups and single ages overlap.
