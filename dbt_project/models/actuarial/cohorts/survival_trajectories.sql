select
    runs.run,
    runs.geo,
    paths.trajectory,
    paths.sex,
    paths.birth_year,
    runs.jump_off + steps.step - 1 - paths.birth_year as age,
    runs.jump_off + steps.step - 1 as year,
    paths.survival[steps.step]::double as survival
from {{ source('actuarial', 'cohort_survival') }} as paths
inner join {{ ref('runs') }} as runs on paths.run = runs.run
cross join {{ ref('forecast_steps') }} as steps
where steps.step <= len(paths.survival)
