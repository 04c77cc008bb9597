select
    run,
    geo,
    name,
    parent,
    division,
    stocks,
    births,
    deaths,
    moves,
    last_year,
    published,
    reconciled,
    fertility_factor,
    mortality_factor
from {{ source('regions', 'regions') }}
order by run, geo
