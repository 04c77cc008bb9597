with totals as (
    select * from {{ ref('int_totals') }}
),

stocks as (
    select geo, year, measure, total from totals
    where measure in ('population', 'population_midyear', 'exposure') and total > 0
),

-- No country has come near these bounds on events per person, in war or in peace.
bounds as (
    select bounds.*
    from (
        values ('births', 0.0005, 0.018, 0.09), ('deaths', 0.0002, 0.009, 0.4)
    ) as bounds (measure, lowest, usual, highest)
),

compared as (
    select
        geo,
        year,
        stocks.measure as stock,
        stocks.total as persons,
        counts.measure,
        counts.total as events,
        events / persons > bounds.highest as are_too_many,
        pow(10, abs(log10(events / persons / bounds.usual))) as misfit
    from totals as counts
    inner join bounds on counts.measure = bounds.measure
    inner join stocks using (geo, year)
    -- Chance alone can put a hamlet's few events outside the bounds.
    where
        (events / persons > bounds.highest and (events >= 20 or persons != round(persons)))
        or (events > 0 and events / persons < bounds.lowest and (persons > 50000 or events < 1))
),

worded as (
    select
        *,
        median(misfit) over (partition by geo, stock, are_too_many) as typical_misfit,
        case
            when typical_misfit between 150 and 7000 then 1000
            else pow(10, least(round(log10(typical_misfit)), 15))
        end::bigint as factor,
        if(stock = 'exposure', stock, 'population') as stock_name
    from compared
)

select
    geo,
    year,
    measure,
    persons,
    events,
    stock != 'exposure' and measure = 'deaths' and events > 2 * persons as is_impossible,
    format(
        'Check the units: the {} is about {:,} times too {} for the {}. If {} in units of {:,}, '
        || 'load that file again with `--scale {} --measure {}`.',
        stock_name, factor, if(are_too_many, 'small', 'large'), measure,
        if(are_too_many, 'it is', 'they are'), factor, factor, if(are_too_many, stock, measure)
    ) as warning
from worded
