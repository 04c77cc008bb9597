{{ config(post_hook="{{ forecast_describe_summary('fraction of the base level') }}") }}

{{ pension_summary('benefit_level') }}
