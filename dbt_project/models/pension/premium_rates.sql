{{ config(post_hook="{{ forecast_describe_summary('fraction of wages') }}") }}

{{ pension_summary('premium_rate') }}
