name: cohortcast
profile: cohortcast

flags:
  send_anonymous_usage_stats: false

query-comment: null

vars:
  open_age: 110

seeds:
  cohortcast:
    +schema: reference

models:
  cohortcast:
    staging:
      +schema: staging
      +materialized: view
    intermediate:
      +database: working
      +schema: intermediate
      +materialized: table
    observed:
      +materialized: table
      +persist_docs: {relation: true, columns: true}
    backtest: &public_views
      +materialized: view
      +persist_docs: {relation: true, columns: true}
    forecast: &public_and_internal_views
      <<: *public_views
      internal:
        +schema: internal
    pension: *public_and_internal_views
