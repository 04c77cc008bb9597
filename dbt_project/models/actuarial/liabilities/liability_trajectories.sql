select
    portfolio,
    run,
    trajectory,
    trend_value + interest_effect + level_effect + chance_effect as present_value,
    trend_value + interest_effect as expected_value,
    trend_value + interest_effect + shock_effect as shocked_value
from {{ source('actuarial', 'liabilities') }}
