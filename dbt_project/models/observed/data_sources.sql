select
    source,
    publisher,
    licence,
    credit
from {{ ref('publishers') }}
where source in (select files.source from {{ ref('stg_files') }} as files)
order by source
