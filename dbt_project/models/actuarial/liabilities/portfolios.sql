with totals as (
    select
        run,
        portfolio,
        sum(members) as members,
        sum(pensions) as pensions
    from {{ source('actuarial', 'portfolio_members') }}
    group by run, portfolio
)

select
    valued.portfolio,
    runs.run,
    runs.geo,
    runs.jump_off as year,
    totals.members,
    totals.pensions,
    valued.discounting,
    valued.rate,
    valued.notes,
    valued.version,
    valued.created_at
from {{ source('actuarial', 'portfolios') }} as valued
inner join totals on valued.run = totals.run and valued.portfolio = totals.portfolio
inner join {{ ref('runs') }} as runs on valued.run = runs.run
