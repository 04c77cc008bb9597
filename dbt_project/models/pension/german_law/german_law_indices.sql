with figures as (
    select * exclude (part, has_accounts) from {{ ref('pension_head_counts') }}
    where has_accounts
    union all by name
    -- A run that starts after the accounts year reaches back to it through observations.
    select * from {{ ref('german_law_observed') }}
    union all by name
    select * from {{ ref('german_law_outlook') }}
),

-- A join would do the same, but DuckDB could not skip both its sides after a view's preview.
growth as (
    select
        run,
        geo,
        policy,
        trajectory,
        year,
        max(wage_factor) as wage_factor,
        max(retirement_age) as retirement_age,
        max(contributors) as contributors,
        max(pensioners) as pensioners
    from figures
    group by run, geo, policy, trajectory, year
)

-- Every index is 1 in the accounts year. An earlier_ index is that of the year before.
select
    run,
    geo,
    policy,
    trajectory,
    year,
    retirement_age,
    struct_pack(contributors, pensioners) as head_counts,
    product(wage_factor) over so_far / first_value(wage_factor) over so_far as wages,
    product(wage_factor) over so_far / wage_factor as earlier_wages,
    wages * (contributors / first_value(contributors) over so_far) as bill,
    lag(contributors, 1, contributors) over so_far
    / first_value(contributors) over so_far as earlier_contributors,
    pensioners / first_value(pensioners) over so_far as pensioner_index,
    lag(wage_factor) over so_far as earlier_wage_factor,
    lag(pensioners / contributors) over so_far
    / lag(pensioners / contributors, 2) over so_far as earlier_ratio_factor
from growth
window so_far as (partition by run, geo, policy, trajectory order by year rows unbounded preceding)
-- A trajectory ends where it has no contributors or no pensioners, and policy_notes says so.
qualify min(least(contributors, pensioners)) over so_far > 0
