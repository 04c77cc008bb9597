{{ config(post_hook="{{ forecast_describe_summary('persons per year') }}") }}

select
    runs.run,
    runs.geo,
    migration.year,
    migration.nationality,
    migration.sex,
    migration.age_from,
    migration.age_to,
    {{ forecast_summary_each('migration.%s') }}
from {{ source('sim', 'migration_quantiles') }} as migration
inner join {{ ref('runs') }} as runs on migration.run = runs.run
