select
    runs.run,
    runs.geo,
    residuals.component,
    residuals.year,
    residuals.sex,
    residuals.age,
    residuals.nationality,
    residuals.residual
from {{ source('sim', 'residuals') }} as residuals
inner join {{ ref('runs') }} as runs on residuals.run = runs.run
