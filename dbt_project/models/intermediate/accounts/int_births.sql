with by_age as (
    select
        geo,
        year,
        round(sum(births), 6) as births,
        any_value(births_source) as source,
        any_value(source) as rates_source
    from {{ changed_areas_of(ref('fertility_rates')) }}
    where births is not null
    group by geo, year
),

totals as (
    select * from {{ ref('int_totals') }}
    where measure in ('births', 'asfr')
),

-- A count, even without ages, is better than the births that rates imply.
offers as (
    select
        geo,
        year,
        births,
        if(source = 'implied', rates_source, source) as source,
        source = 'implied' as is_implied,
        '-infinity'::double as source_rank
    from by_age
    union all
    select geo, year, total, source, false as is_implied, source_rank
    from totals
    where measure = 'births'
),

best as (
    select * exclude (source_rank) from offers
    qualify row_number() over (partition by geo, year order by is_implied, source_rank, source) = 1
),

-- A source that counts other women than the population holds covers another territory.
women as (
    select geo, year, mothers.source, sum(exposures.exposure) / sum(mothers.exposure) as ratio
    from {{ ref('int_mothers') }} as mothers
    inner join {{ ref('int_exposure_choices') }} as choices using (geo, year)
    inner join {{ ref('int_exposures') }} as exposures using (slice_id, age)
    where choices.sex = 'female' and mothers.source != choices.source and age between 20 and 39
    group by all
    having abs(ratio - 1) > 0.025
),

sex_ratios as (
    select * from totals
    where female + male > 0
    qualify row_number() over (
        partition by geo, year order by measure = 'asfr', source_rank, source
    ) = 1
)

select
    best.*,
    sex_ratios.male / (sex_ratios.female + sex_ratios.male) as share_of_boys,
    sex_ratios.measure = 'births' as are_sexes_counted,
    if(are_sexes_counted, sex_ratios.female, best.births * (1 - share_of_boys)) as girls,
    if(are_sexes_counted, sex_ratios.male, best.births * share_of_boys) as boys,
    sex_ratios.source as sexes_source,
    coalesce(round(women.ratio, 10), 1) as to_population
from best
left join sex_ratios on best.geo = sex_ratios.geo and best.year = sex_ratios.year
left join women on best.geo = women.geo and best.year = women.year and best.source = women.source
