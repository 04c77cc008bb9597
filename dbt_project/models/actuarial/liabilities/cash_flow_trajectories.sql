select
    liabilities.portfolio,
    liabilities.run,
    liabilities.trajectory,
    runs.jump_off + steps.step - 1 as year,
    liabilities.cash_flows[steps.step]::double as cash_flow
from {{ source('actuarial', 'liabilities') }} as liabilities
inner join {{ ref('runs') }} as runs on liabilities.run = runs.run
cross join {{ ref('forecast_steps') }} as steps
where steps.step <= len(liabilities.cash_flows)
