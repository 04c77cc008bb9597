-- A column called `message` is shown to the user as it stands.
select
    format(
        '{} has {:,.0f} deaths in {}, but {:,.1f} people. {}',
        geo, arg_max(events, year), max(year), arg_max(persons, year), arg_max(warning, year)
    ) as message
from {{ ref('int_scale_checks') }}
where is_impossible
group by geo
