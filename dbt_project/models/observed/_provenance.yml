models:
  - name: areas
    description: >
      This table lists the areas that have data. It has one row per area.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo]}
    columns:
      - name: geo
        description: '{{ doc("observed_geo") }}'
      - name: name
        description: Name, or the code where none is known.
      - name: parent
        description: Code of the area that this is a part of.
      - name: is_synthetic
        description: True for the generated demo countries.

  - name: coverage
    description: >
      This table shows which years the observed tables hold. It has one row per area, measure and
      source.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, measure, source]}
    columns:
      - name: geo
        description: '{{ doc("observed_geo") }}'
      - name: measure
        description: >-
          Measure, named as in the tidy CSV; marked "(total only)" where it has no ages.
      - name: source
        description: Source, as in data_sources, or residual.
      - name: first_year
        description: '{{ doc("observed_first_year") }}'
      - name: last_year
        description: '{{ doc("observed_last_year") }}'
      - name: years
        description: '{{ doc("observed_years") }}'

  - name: data_warnings
    description: >
      This table says what was left out, split, spread, derived or closed when the data were
      prepared. It has one row per area, measure and warning.
    data_tests:
      - unique_combination:
          arguments: {columns: [geo, measure, warning]}
    columns:
      - name: geo
        description: '{{ doc("observed_geo") }}'
      - name: measure
        description: Measure that the warning is about.
      - name: first_year
        description: '{{ doc("observed_first_year") }}'
      - name: last_year
        description: '{{ doc("observed_last_year") }}'
      - name: years
        description: '{{ doc("observed_years") }}'
      - name: warning
        description: What happened, in words.

  - name: known_breaks
    description: >
      This table lists the steps in a series that are not demographic change. It has one row per
      area, year, measure, source and cause.
    data_tests:
      - expression_is_true:
          name: known_breaks_are_described
          description: A break has a year, a cause and a description.
          arguments:
            expression: year is not null and kind is not null and description is not null
    columns:
      - name: geo
        description: '{{ doc("observed_geo") }}'
      - name: year
        description: First calendar year on the new basis; for a stock, its 1 January.
      - name: measure
        description: Measure that has the step.
      - name: source
        description: Source that has the step; NULL means every source.
      - name: kind
        description: >-
          Cause: census, territory, definition, revision, flag (the publisher's) or source (another takes
          over).
      - name: description
        description: What happened, in words.

  - name: data_sources
    description: >
      This table says whom to credit for the data. It has one row per loaded source.
    data_tests:
      - unique_combination:
          arguments: {columns: [source]}
    columns:
      - name: source
        description: Name of the source in the other tables.
      - name: publisher
        description: Who publishes it.
      - name: licence
        description: Terms of reuse.
      - name: credit
        description: The line to print with figures that rest on it.

  - name: source_files
    description: >
      This table lists the files that have been loaded. It has one row per file.
    data_tests:
      - unique_combination:
          arguments: {columns: [file_id]}
    columns:
      - name: file_id
        description: Number of the file, in order of loading.
      - name: file_name
        description: Name of the file.
      - name: source
        description: '{{ doc("observed_source") }}'
      - name: contents
        description: What it holds, in words.
      - name: notes
        description: What the reader left out or assumed, a line each.
      - name: checksum
        description: Checksum of its bytes.
      - name: vintage
        description: Date and time that the file states for itself.
      - name: loaded_at
        description: Date and time of loading.
      - name: url
        description: Address it was downloaded from, if known.
      - name: retrieved_at
        description: Date and time of the download, if known.
      - name: licence
        description: Terms of reuse recorded with the download.
