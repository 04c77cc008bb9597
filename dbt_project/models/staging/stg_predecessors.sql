select
    area as geo,
    predecessor,
    value as share
from {{ source('raw', 'predecessors') }}
qualify file_id = max(file_id) over (partition by area)
