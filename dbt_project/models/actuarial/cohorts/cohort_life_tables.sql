{{ config(post_hook="{{ forecast_describe_summary('qx and lx as fractions, ex in years') }}") }}

with future as (
    select * from {{ source('actuarial', 'cohort_quantiles') }}
    where measure in ('qx', 'lx', 'ex')
),

past as (
    select * from {{ ref('observed_cohorts') }}
),

survived as (
    select
        run,
        sex,
        birth_year,
        min(alive_at_jump_off) as alive_at_jump_off
    from past
    group by run, sex, birth_year
),

-- In every trajectory, a figure is an observed part plus a multiple of one stored figure. So the
-- same holds for its quantiles.
joined as (
    select
        future.*,
        0 as observed_part,
        coalesce(case when future.measure = 'lx' then survived.alive_at_jump_off end, 1) as weight
    from future
    left join survived using (run, sex, birth_year)
    union all
    select
        future.* replace (past.age as age),
        case future.measure
            when 'qx' then past.qx
            when 'lx' then past.lx
            else past.years_until_jump_off / nullif(past.lx, 0)
        end as observed_part,
        case
            when future.measure = 'ex' then past.alive_at_jump_off / nullif(past.lx, 0) else 0
        end as weight
    from future
    inner join {{ ref('runs') }} as runs
        on future.run = runs.run and future.birth_year + future.age = runs.jump_off
    inner join past
        on future.run = past.run and future.sex = past.sex and future.birth_year = past.birth_year
)

select
    runs.run,
    runs.geo,
    joined.sex,
    joined.birth_year,
    joined.age,
    joined.birth_year + joined.age as year,
    joined.measure,
    joined.trajectories,
    {{ forecast_summary_each('joined.observed_part + joined.weight * joined.%s::double') }}
from joined
inner join {{ ref('runs') }} as runs on joined.run = runs.run
