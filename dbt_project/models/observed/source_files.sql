select
    file_id,
    file_name,
    source,
    contents,
    notes,
    checksum,
    vintage,
    loaded_at,
    url,
    retrieved_at,
    licence
from {{ ref('stg_files') }}
order by file_id
