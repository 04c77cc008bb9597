with chosen as (
    select candidate_id, slice_id from {{ ref('int_choices') }}
    where measure = 'deaths' and preference = 1
),

cells as not materialized (
    select cells.* from {{ ref('int_candidate_cells') }} as cells
    semi join chosen on cells.candidate_id = chosen.candidate_id
    where cells.measure = 'deaths'
),

cell_ages as ({{ observed_cell_ages('cells') }}),

-- Splitting against the exposure makes the rates smooth, and leaves uneven cohorts in the deaths.
at_risk as (
    select
        cell_ages.*,
        exposures.exposure,
        coalesce(exposures.exposure, 0) + 1e-6 * standard.alive as persons
    from cell_ages
    inner join chosen on cell_ages.candidate_id = chosen.candidate_id
    inner join {{ ref('int_standard_ages') }} as standard on cell_ages.age = standard.age
    left join {{ ref('int_exposures') }} as exposures
        on chosen.slice_id = exposures.slice_id and cell_ages.age = exposures.age
),

-- An open group gets the model schedule under which its exposure would have its deaths.
misfits as (
    select
        at_risk.candidate_id,
        model.level,
        abs(sum(at_risk.exposure * model.mx) - any_value(at_risk.value)) as misfit
    from at_risk
    inner join {{ ref('int_model_mortality') }} as model on at_risk.age = model.age
    where at_risk.is_open and at_risk.exposure > 0 and model.level % 2 = 0
    group by at_risk.candidate_id, model.level
),

levels as (
    select candidate_id, arg_min(level, misfit) as level from misfits
    group by candidate_id
),

weighted as (
    select at_risk.*, at_risk.persons * model.mx as weight
    from at_risk
    left join levels on at_risk.candidate_id = levels.candidate_id and at_risk.is_open
    inner join {{ ref('int_model_mortality') }} as model
        on
            coalesce(levels.level, {{ observed_standard_level() }}) = model.level
            and at_risk.age = model.age
),

split as ({{ observed_split('weighted') }})

select * from ({{ observed_in_age_kind('cells', 'split') }})
