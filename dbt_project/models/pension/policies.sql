{{ config(post_hook="{{ pension_describe_settings() }}") }}

-- The columns of the first release keep their places, so later settings follow is_bundled.
select
    * exclude (base_outlay_share, employment_response),  -- noqa: AM04
    false as is_bundled,
    base_outlay_share,
    employment_response
from {{ source('analyst', 'pension_policies') }}
union all by name
select
    policy,
    geo,
    rule,
    true as is_bundled
from {{ ref('bundled_policies') }}
