select * from {{ source('regions', 'regions') }}
order by run, geo
