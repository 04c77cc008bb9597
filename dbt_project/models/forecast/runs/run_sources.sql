select
    runs.run,
    runs.geo,
    sources.source
from {{ source('sim', 'sources') }} as sources
inner join {{ ref('runs') }} as runs on sources.run = runs.run
