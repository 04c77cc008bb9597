select
    runs.run,
    runs.geo,
    loadings.component,
    loadings.series,
    loadings.sex,
    loadings.age,
    loadings.nationality,
    loadings.loading
from {{ source('sim', 'loadings') }} as loadings
inner join {{ ref('runs') }} as runs on loadings.run = runs.run
