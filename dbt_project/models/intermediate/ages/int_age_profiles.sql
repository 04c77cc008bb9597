with cells as not materialized (
    select * from {{ ref('int_candidate_cells') }}
    where measure in ('asfr', 'mother_exposure', 'immigrants', 'emigrants', 'net_migrants')
),

cell_ages as ({{ observed_cell_ages('cells') }}),

weighted as (
    select
        cell_ages.*,
        case cell_ages.measure
            when 'asfr' then standard.fertility
            when 'mother_exposure' then standard.alive
            else standard.migration
        end as weight
    from cell_ages
    inner join {{ ref('int_standard_ages') }} as standard on cell_ages.age = standard.age
),

split as ({{ observed_split('weighted', bits=26) }})

select * from ({{ observed_in_age_kind('cells', 'split') }})
