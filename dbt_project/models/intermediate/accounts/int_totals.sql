select
    geo,
    year,
    measure,
    source,
    source_rank,
    max(total) filter (where sex = 'all') as total,
    max(total) filter (where sex = 'female') as female,
    max(total) filter (where sex = 'male') as male
from {{ ref('int_candidates') }}
where detail = 'total' and nationality = 'all' and territory = 'current'
group by all
having bool_or(sex = 'all')
