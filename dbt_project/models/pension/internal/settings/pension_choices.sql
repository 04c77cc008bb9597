-- Of rows with one name, the analyst's goes before the bundled, and an area's before all areas'.
select
    runs.run,
    runs.geo,
    runs.jump_off,
    runs.jump_off + runs.horizon as last_year,
    runs.trajectories,
    runs.has_cells,
    runs.has_economy,
    policies.geo is null as is_for_every_area,
    policies.* exclude (geo),
    count(*) over precedence > 1 as is_ambiguous
from {{ ref('runs') }} as runs
inner join {{ ref('policies') }} as policies on runs.geo = coalesce(policies.geo, runs.geo)
where not contains(runs.spec, '"only":"mortality"')
window
    precedence as (
        partition by runs.run, runs.geo, policies.policy
        order by policies.is_bundled, policies.geo is null
    )
qualify row_number() over precedence = 1
