with stocks as (
    select * from {{ ref('int_choices') }}
    where measure in ('population', 'population_midyear', 'exposure') and joined_ages != 0
),

-- A stock on 1 January is read with the deaths of the year before, never with later ones.
with_deaths as (
    select
        stocks.candidate_id,
        stocks.open_age,
        deaths.candidate_id as deaths_id
    from stocks
    left join {{ ref('int_choices') }} as deaths
        on
            stocks.geo = deaths.geo
            and stocks.sex = deaths.sex
            and stocks.year - (stocks.measure = 'population')::integer = deaths.year
            and deaths.measure = 'deaths'
            and deaths.preference = 1
            and (deaths.joined_ages >> stocks.open_age) & 1 = 0
),

sizes as (
    select
        stocks.candidate_id,
        sum(cells.value) filter (where cells.is_open) as open_persons,
        10 * sum(cells.value) filter (where not cells.is_open)
        / (stocks.open_age - min(cells.age_from)) as ten_younger
    from stocks
    inner join {{ ref('int_candidate_cells') }} as cells
        on stocks.candidate_id = cells.candidate_id and stocks.open_age - 10 <= cells.age_to
    group by stocks.candidate_id, stocks.open_age
),

open_deaths as (
    select with_deaths.candidate_id, sum(cells.value) as deaths
    from with_deaths
    inner join {{ ref('int_candidate_cells') }} as cells
        on with_deaths.deaths_id = cells.candidate_id and with_deaths.open_age <= cells.age_from
    group by with_deaths.candidate_id
),

targets as (
    select
        candidate_id,
        with_deaths.open_age,
        nullif(open_deaths.deaths, 0) / sizes.open_persons as death_rate,
        sizes.open_persons / sizes.ten_younger as relative_size
    from with_deaths
    inner join sizes using (candidate_id)
    left join open_deaths using (candidate_id)
    where sizes.open_persons > 0 and sizes.ten_younger > 0
),

-- Size and death rate together tell mortality from growth. Size alone cannot, so growth is then 0.
nearest as (
    select
        targets.candidate_id,
        arg_min(
            { 'level': model.level, 'growth': model.growth },
            pow(ln(model.relative_size / targets.relative_size), 2)
            + coalesce(100 * pow(ln(model.death_rate / targets.death_rate), 2), 0)
        ) as best
    from targets
    inner join {{ ref('int_model_open_groups') }} as model on targets.open_age = model.open_age
    where targets.death_rate is not null or model.growth = 0
    group by targets.candidate_id
)

select
    with_deaths.*,
    coalesce(nearest.best['level'], {{ observed_standard_level() }}) as level,
    coalesce(nearest.best['growth'], 0) as growth
from with_deaths
left join nearest on with_deaths.candidate_id = nearest.candidate_id
