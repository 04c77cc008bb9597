select
    runs.run,
    runs.geo,
    diagnostics.component,
    diagnostics.series,
    diagnostics.test,
    diagnostics.lag,
    diagnostics.statistic,
    diagnostics.p_value
from {{ source('sim', 'diagnostics') }} as diagnostics
inner join {{ ref('runs') }} as runs on diagnostics.run = runs.run
