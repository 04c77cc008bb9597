select
    source,
    publisher,
    licence,
    credit
from {{ ref('stg_publishers') }}
where source in (select files.source from {{ ref('stg_files') }} as files)
order by source
