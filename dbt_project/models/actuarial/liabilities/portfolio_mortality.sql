select
    portfolio,
    run,
    sex,
    age,
    factor,
    credibility
from {{ source('actuarial', 'portfolio_factors') }}
