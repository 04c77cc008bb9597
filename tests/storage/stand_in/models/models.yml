sources:
  - name: raw
    tables:
      - name: numbers

models:
  - name: squares
    data_tests:
      - unique_combination:
          arguments: {columns: [n]}
      - expression_is_true:
          arguments: {expression: n <> 13}
          config: {severity: warn}
    columns:
      - name: n
        data_tests:
          - in_range:
              description: Numbers are not negative.
              arguments: {min: 0, max: 100}
