sources:
  - name: choices
    description: Tables that the analyst edits. They are created with the file and survive a refresh.
    schema: main
    tables:
      - name: source_order
      - name: population_breaks
