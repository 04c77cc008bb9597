select
    runs.run,
    runs.geo,
    drawn.component,
    drawn.series,
    drawn.parameter,
    drawn.trajectory,
    drawn.value
from {{ source('sim', 'drawn_parameters') }} as drawn
inner join {{ ref('runs') }} as runs on drawn.run = runs.run
