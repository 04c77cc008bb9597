select
    runs.run,
    runs.geo,
    cells.sex,
    cells.year,
    cells.age,
    cells.year - cells.age as birth_year,
    cells.deaths,
    cells.expected_deaths,
    cells.residual
from {{ source('actuarial', 'deviance_residuals') }} as cells
inner join {{ ref('runs') }} as runs on cells.run = runs.run
