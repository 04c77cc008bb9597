with cells as (
    {{ forecast_cells_by_age() }}
)

select
    runs.run,
    runs.geo,
    cells.trajectory,
    cells.year,
    cells.sex,
    cells.age,
    cells.persons
from cells
inner join {{ ref('runs') }} as runs on cells.run = runs.run
