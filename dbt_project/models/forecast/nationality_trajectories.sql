select
    paths.run,
    runs.geo,
    paths.nationality,
    paths.trajectory,
    runs.jump_off + steps.step - 1 as year,
    paths.path[steps.step] as net_migrants
from {{ source('sim', 'nationality_paths') }} as paths
inner join {{ ref('runs') }} as runs on paths.run = runs.run
cross join {{ ref('forecast_steps') }} as steps
where paths.path[steps.step] is not null
