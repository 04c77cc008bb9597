with chosen as (
    select candidate_id, geo, year from {{ ref('int_choices') }}
    where measure = 'births' and preference = 1
),

cells as (
    select cells.* from {{ ref('int_candidate_cells') }} as cells
    semi join chosen on cells.candidate_id = chosen.candidate_id
    where cells.measure = 'births'
),

cell_ages as ({{ observed_cell_ages('cells') }}),

weighted as (
    select cell_ages.*, (coalesce(mothers.exposure, 0) + 1e-6) * standard.fertility as weight
    from cell_ages
    inner join chosen on cell_ages.candidate_id = chosen.candidate_id
    inner join {{ ref('int_standard_ages') }} as standard on cell_ages.age = standard.age
    left join {{ ref('int_mothers') }} as mothers
        on chosen.geo = mothers.geo and chosen.year = mothers.year and cell_ages.age = mothers.age
),

split as ({{ observed_split('weighted') }})

select * from ({{ observed_in_age_kind('cells', 'split') }})
