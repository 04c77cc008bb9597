{{ config(post_hook="{{ forecast_describe_summary('fraction of outlay') }}") }}

{{ pension_summary('subsidy_share', 'outlay_index is not null') }}
