select
    file_id,
    file_name,
    checksum,
    source,
    vintage,
    loaded_at,
    url,
    retrieved_at,
    licence,
    contents,
    notes
from {{ source('raw', 'files') }}
