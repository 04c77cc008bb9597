select
    runs.run,
    runs.geo,
    parameters.component,
    parameters.series,
    parameters.parameter,
    parameters.value,
    parameters.std_error
from {{ source('sim', 'parameters') }} as parameters
inner join {{ ref('runs') }} as runs on parameters.run = runs.run
