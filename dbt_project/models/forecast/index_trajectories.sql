select
    paths.run,
    runs.geo,
    paths.component,
    paths.series,
    paths.trajectory,
    runs.jump_off + steps.step - 1 as year,
    paths.path[steps.step] as value
from {{ source('sim', 'index_paths') }} as paths
inner join {{ ref('runs') }} as runs on paths.run = runs.run
cross join {{ ref('forecast_steps') }} as steps
where paths.path[steps.step] is not null
