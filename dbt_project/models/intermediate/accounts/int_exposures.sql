-- Without a closing stock, the opening one stands in for it, a year older. The year's deaths are
-- taken off that in int_death_rates, once they have single ages.
with first_stocks as materialized (
    select
        choices.slice_id,
        stocks.age,
        stocks.value,
        choices.second_id,
        greatest(stocks.age - (choices.method = 'opening stock')::integer, 0) as second_age
    from {{ ref('int_exposure_choices') }} as choices
    inner join {{ ref('int_all_stocks') }} as stocks on choices.first_id = stocks.candidate_id
)

select
    first_stocks.slice_id,
    first_stocks.age,
    (first_stocks.value + stocks.value) / 2 as exposure
from first_stocks
inner join {{ ref('int_all_stocks') }} as stocks
    on first_stocks.second_id = stocks.candidate_id and first_stocks.second_age = stocks.age
