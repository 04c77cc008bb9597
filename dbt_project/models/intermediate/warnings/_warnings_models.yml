models:
  - name: int_source_warnings
    description: >-
      Data that were loaded but not used. Rows of area, year, measure and warning, which may repeat.

  - name: int_correction_warnings
    description: Later tables that did not replace an earlier one whole. Rows as in int_source_warnings.

  - name: int_age_warnings
    description: >-
      What was done to ages. Rows of area, year, measure and warning, which may repeat.

  - name: int_rate_warnings
    description: >-
      How rates were derived. Rows of area, year, measure and warning, which may repeat.

  - name: int_migration_warnings
    description: >-
      How migration was derived. Rows of area, year, measure and warning, which may repeat.

  - name: int_employment_warnings
    description: How employment rates were derived. Rows of area, year and warning, which may repeat.

  - name: int_year_warnings
    description: Years that are not used, or not as they were given. Rows as in int_source_warnings.

  - name: int_stock_warnings
    description: How 1 January was derived. Rows as in int_source_warnings.

  - name: int_slip_warnings
    description: Likely slips in units, ages and area codes. Rows as in int_source_warnings.
