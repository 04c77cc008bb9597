select
    runs.run,
    runs.geo,
    coalesce(checks.position, 1) as position,  -- noqa: RF04
    coalesce(checks."check", 'checked') as "check",  -- noqa: RF04
    checks.passed,
    coalesce(
        checks.detail, 'This run was stored before runs were checked. Simulate it anew to check it.'
    ) as detail
from {{ ref('runs') }} as runs
left join {{ source('sim', 'checks') }} as checks on runs.run = checks.run
