{{ config(post_hook="{{ forecast_describe_summary('decimal years') }}") }}

{{ pension_summary('retirement_age') }}
