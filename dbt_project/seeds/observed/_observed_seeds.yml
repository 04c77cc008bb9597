seeds:
  - name: measure_rules
    description: >-
      What makes a table by age whole and fine enough. One row per measure: its name in
      source_order (topic), the kind and range of its ages in the marts, the ages it must cover,
      its widest closed and lowest open group, and whether its cells add up to a published total.
      An empty `oldest` in the file stands for the top age.
    config:
      post_hook: update {{ this }} set oldest = {{ var('open_age') }} where oldest is null

  - name: area_parts
    description: >-
      Areas that are the sum of their parts up to last_year, where a source has no figure for the
      whole. One row per area and part.

  - name: series_breaks
    description: >-
      Known breaks. One row per area, year (the first on the new basis; for a stock, its 1 January),
      measure and source. No residual migration and no mean of stocks spans a population's break.
