-- A country's census moves its regions' stocks, whichever source the country itself is loaded from.
select
    geo,
    year::integer as year
from {{ ref('series_breaks') }}
where measure = 'population' and source != 'hmd'
union
select
    geo,
    year
from {{ ref('known_breaks') }}
where measure = 'population' and kind != 'source'
union
select
    geo,
    year
from {{ source('choices', 'population_breaks') }}
