# Your own models on a cohortcast warehouse. Run `dbt build` in this folder.
name: analysis
profile: analysis

flags:
  send_anonymous_usage_stats: false

on-run-start: "{{ protect_sources() }}"

models:
  analysis:
    # A view shows new runs and data at once. A table waits for the next `dbt build`.
    +materialized: view
    # `cohortcast export` takes the relations that have a description.
    +persist_docs: {relation: true, columns: true}
