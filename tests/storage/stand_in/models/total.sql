select sum(square) as total from {{ ref('squares') }}
