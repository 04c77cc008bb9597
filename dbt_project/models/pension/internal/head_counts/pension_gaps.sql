-- depends_on: {{ ref('pension_head_counts') }}
with sparse as (
    select distinct
        run,
        year
    from {{ source('sim', 'cells') }}
    where age_40 = 0 or age_{{ pension_ages().latest }} = 0
),

-- People of the first age contribute, unless a policy lowers employment, and those of the second
-- are retired. So nearly every year is spared the counting. A link needs the year before it.
doubtful_years as materialized (  -- noqa: ST03
    select years.* from {{ ref('pension_years') }} as years
    where
        exists (
            select 1 from sparse
            where sparse.run = years.run and sparse.year = years.year
        )
        or years.employment_shift < 0
        or (years.year = years.link_from_year - 1 and years.retirement_link != 'none')
)

select
    run,
    geo,
    policy,
    count(distinct trajectory) as trajectories,
    min(year) as first_year
from internal.pension_head_counts_of('doubtful_years')
where least(contributors, pensioners) <= 0
group by run, geo, policy
