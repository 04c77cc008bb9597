with cells as (
    select * from {{ ref('int_candidate_cells') }}
    where measure = 'asmr'
),

levels as (
    select cells.candidate_id, arg_min(model.level, abs(model.death_rate - cells.value)) as level
    from cells
    inner join {{ ref('int_model_open_groups') }} as model on cells.age_from = model.open_age
    where cells.is_open and cells.is_in_split and model.growth = 0
    group by cells.candidate_id
),

cell_ages as ({{ observed_cell_ages('cells') }}),

-- A group's rate is split as the deaths that it would cause in a stationary population.
weighted as (
    select
        cell_ages.* exclude (value),
        cell_ages.value * sum(model.alive) over cell / max(model.alive) over cell as value,
        model.alive / max(model.alive) over cell as alive,
        model.alive * model.mx / max(model.alive) over cell as weight
    from cell_ages
    left join levels on cell_ages.candidate_id = levels.candidate_id and cell_ages.is_open
    inner join {{ ref('int_model_mortality') }} as model
        on
            coalesce(levels.level, {{ observed_standard_level() }}) = model.level
            and cell_ages.age = model.age
    window cell as (partition by cell_ages.candidate_id, cell_ages.age_from)
),

split_deaths as ({{ observed_split('weighted', bits=36) }}),

split as (
    select candidate_id, age, round(split_deaths.value / weighted.alive, 10) as value
    from split_deaths
    inner join weighted using (candidate_id, age)
)

select * from ({{ observed_in_age_kind('cells', 'split') }})
