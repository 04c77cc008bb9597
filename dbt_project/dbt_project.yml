name: cohortcast
profile: cohortcast

flags:
  send_anonymous_usage_stats: false

query-comment: null

vars:
  open_age: 110  # The top age, which stands for all from there on.

seeds:
  cohortcast:
    +schema: reference

models:
  cohortcast:
    staging:
      +schema: staging
      +materialized: draft_view
    intermediate:
      +database: working
      +schema: intermediate
      +materialized: draft_table
    observed:
      +materialized: draft_table
      +persist_docs: {relation: true, columns: true}
    backtest: &public_views
      +materialized: draft_view
      +persist_docs: {relation: true, columns: true}
    questions: *public_views
    forecast: &public_and_internal_views
      <<: *public_views
      internal:
        +schema: internal
    pension: *public_and_internal_views
    actuarial: *public_and_internal_views
    regions: *public_and_internal_views
