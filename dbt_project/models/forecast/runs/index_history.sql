select
    runs.run,
    runs.geo,
    index_history.component,
    index_history.series,
    index_history.year,
    index_history.value
from {{ source('sim', 'index_history') }} as index_history
inner join {{ ref('runs') }} as runs on index_history.run = runs.run
