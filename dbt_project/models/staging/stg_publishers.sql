select
    source,
    publisher,
    licence,
    credit
from {{ source('raw', 'publishers') }}
