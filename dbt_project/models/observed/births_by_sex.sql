select
    geo,
    year::integer as year,
    unnest(['female', 'male']) as sex,
    unnest([girls, boys]) as births,
    sexes_source as source
from {{ ref('int_births') }}
where share_of_boys is not null
order by geo, year, sex
