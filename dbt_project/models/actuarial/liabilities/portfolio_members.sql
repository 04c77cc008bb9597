select
    portfolio,
    run,
    sex,
    birth_year,
    start_age,
    indexation,
    partner_share,
    members,
    pensions
from {{ source('actuarial', 'portfolio_members') }}
