with growth as (
    select
        outlook.run,
        outlook.geo,
        outlook.policy,
        outlook.trajectory,
        outlook.year,
        outlook.wage_factor,
        coalesce(counts.retirement_age, outlook.statutory_age) as retirement_age,
        coalesce(counts.contributors, outlook.observed_contributors) as contributors,
        coalesce(counts.pensioners, outlook.observed_pensioners) as pensioners
    from {{ ref('german_law_outlook') }} as outlook
    left join {{ ref('pension_head_counts') }} as counts
        on
            outlook.run = counts.run
            and outlook.geo = counts.geo
            and outlook.policy = counts.policy
            and outlook.trajectory = counts.trajectory
            and outlook.year = counts.year
            and counts.has_accounts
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
