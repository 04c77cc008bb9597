select
    choices.geo,
    choices.year::integer as year,
    choices.sex,
    stocks.age,
    stocks.value as persons,
    choices.source,
    (choices.joined_ages >> stocks.age) & 3 != 0 as is_split
from {{ ref('int_choices') }} as choices
inner join {{ ref('int_stocks') }} as stocks on choices.candidate_id = stocks.candidate_id
where choices.measure = 'population' and choices.territory = 'current' and choices.preference = 1
order by choices.slice_id, stocks.age
