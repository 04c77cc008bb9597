select
    runs.run,
    runs.geo,
    notes.position,
    notes.component,
    notes.note,
    notes.is_routine
from {{ source('sim', 'notes') }} as notes
inner join {{ ref('runs') }} as runs on notes.run = runs.run
