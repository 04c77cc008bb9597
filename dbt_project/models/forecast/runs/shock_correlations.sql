select
    runs.run,
    runs.geo,
    shock_correlations.shock,
    shock_correlations.other_shock,
    shock_correlations.correlation,
    shock_correlations.origin
from {{ source('sim', 'shock_correlations') }} as shock_correlations
inner join {{ ref('runs') }} as runs on shock_correlations.run = runs.run
