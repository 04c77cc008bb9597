with cells as (
    select
        choices.*,
        every_age.age
    from {{ ref('int_rate_choices') }} as choices
    cross join {{ observed_age_range(12, 55) }} as every_age
    where choices.topic = 'fertility'
)

select
    cells.geo,
    cells.year::integer as year,
    cells.age,
    coalesce(
        births.value, rates.value * mothers.exposure, if(cells.has_exposure, 0, null)
    ) as births,
    coalesce(mothers.exposure, births.value / nullif(rates.value, 0)) as exposure,
    coalesce(
        rates.value, births.value / nullif(mothers.exposure, 0), if(cells.has_exposure, 0, null)
    ) as asfr,
    cells.source,
    coalesce(cells.counts_source, if(cells.has_exposure, 'implied', null)) as births_source,
    coalesce(
        mothers.source, if(cells.uses_rates and cells.counts_id is not null, 'implied', null)
    ) as exposure_source
from cells
left join {{ ref('int_births_by_age') }} as births
    on cells.counts_id = births.candidate_id and cells.age = births.age
left join {{ ref('int_age_profiles') }} as rates
    on cells.rates_id = rates.candidate_id and cells.age = rates.age
left join {{ ref('int_mothers') }} as mothers
    on cells.geo = mothers.geo and cells.year = mothers.year and cells.age = mothers.age
order by cells.geo, cells.year, cells.age
