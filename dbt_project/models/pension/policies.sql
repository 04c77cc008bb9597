{{ config(post_hook="{{ pension_describe_settings() }}") }}

select
    *,  -- noqa: AM04
    false as is_bundled
from {{ source('analyst', 'pension_policies') }}
union all by name
select
    policy,
    geo,
    rule,
    true as is_bundled
from {{ ref('bundled_policies') }}
