models:
  - name: int_stock_years
    description: >-
      An area's series of stocks, of 1 January or of mid-year, and the years between, before and
      after them that births and deaths reach. One row per area, year and sex. A stock that is not
      published has a negative candidate_id.

  - name: int_cohort_changes
    description: >-
      What a year adds to each cohort, where a stock is to be derived. One row per area, year, sex
      and age in the next stock.

  - name: int_filled_stocks
    description: The stocks of int_stock_years that are not published. One row per candidate and age.
    data_tests:
      - expression_is_true:
          name: filled_stocks_are_counted
          description: A stock that is derived from births and deaths is a finite number.
          arguments:
            expression: coalesce(isfinite(value), false)

  - name: int_january_years
    description: >-
      The stocks of 1 January that are derived from censuses or from mid-year stocks. One row per
      area, year and sex.

  - name: int_january_stocks
    description: >-
      1 January from mid-year stocks, and as it was known then. One row per candidate and age.

  - name: int_all_stocks
    description: Published and derived stocks. One row per candidate and age.
