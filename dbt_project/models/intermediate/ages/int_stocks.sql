-- Nothing is built on counts that cannot be right.
-- depends_on: {{ ref('int_scale_checks') }}
with cells as not materialized (
    select * from {{ ref('int_candidate_cells') }}
    where measure in ('population', 'population_midyear', 'exposure')
),

expected_deaths as (
    select
        levels.candidate_id,
        deaths.age_from,
        deaths.age_to,
        deaths.value as deaths,
        sum(model.alive * exp(-levels.growth * model.age) * model.mx) as expected
    from {{ ref('int_stock_levels') }} as levels
    inner join {{ ref('int_candidate_cells') }} as deaths
        on levels.deaths_id = deaths.candidate_id and levels.open_age <= deaths.age_from
    inner join {{ ref('int_model_mortality') }} as model
        on levels.level = model.level and model.age between deaths.age_from and deaths.age_to
    group by all
),

-- More deaths at an age than the model has mean a larger cohort. Adding 20
-- to both sides keeps chance in small numbers from passing for that.
cohort_sizes as (
    select
        candidate_id,
        generate_series(age_from, age_to) as ages,
        (deaths + 20) / (expected * sum(deaths) over whole / sum(expected) over whole + 20) as size
    from expected_deaths
    window whole as (partition by candidate_id)
),

sizes_by_age as (
    select candidate_id, unnest(ages) as age, size from cohort_sizes
),

cell_ages as ({{ observed_cell_ages('cells') }}),

weighted as (
    select
        cell_ages.*,
        -- Those aged x on 1 January were x - 1 or x when their cohort's deaths occurred.
        model.alive * exp(-levels.growth * model.age) * coalesce(
            if(cell_ages.measure = 'population', (own.size + younger.size) / 2, null), own.size, 1
        ) as weight
    from cell_ages
    inner join {{ ref('int_stock_levels') }} as levels
        on cell_ages.candidate_id = levels.candidate_id
    inner join {{ ref('int_model_mortality') }} as model
        on levels.level = model.level and cell_ages.age = model.age
    left join sizes_by_age as own
        on cell_ages.candidate_id = own.candidate_id and cell_ages.age = own.age
    left join sizes_by_age as younger
        on cell_ages.candidate_id = younger.candidate_id and cell_ages.age - 1 = younger.age
),

split as ({{ observed_split('weighted') }})

select * from ({{ observed_in_age_kind('cells', 'split') }})
