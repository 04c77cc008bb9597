with extremes as (
    select
        year,
        value,
        max(value) over so_far as highest,
        min(value) over so_far as lowest
    from {{ ref('outcome') }}(run_name, outcome_name, policy_name := policy_name)
    window so_far as (partition by trajectory order by year)
),

-- Rounding keeps a rate held at a cap, or at the threshold itself, from counting as beyond it.
shares as (
    select
        year,
        avg((round(value - threshold, 12) > 0)::integer) as above,
        avg((round(value - threshold, 12) < 0)::integer) as below,
        avg((round(highest - threshold, 12) > 0)::integer) as ever_above,
        avg((round(lowest - threshold, 12) < 0)::integer) as ever_below,
        count(*) as trajectories,
        min(min(value)) over () as least_value,
        max(max(value)) over () as greatest_value
    from extremes
    group by year
)

select * exclude (least_value, greatest_value)
from shares
where {{ pension_is_in_unit('threshold', 'least_value', 'greatest_value') }}
order by year
