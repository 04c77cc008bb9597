-- Only the shapes matter: a split bends them to the level of each group.
select
    age,
    alive,
    mx as mortality,
    exp(-pow((age - 28) / 7, 2) / 2) / (1 + exp(17 - age)) / (1 + exp((age - 44) / 2)) as fertility,
    -- Rogers and Castro's curve: children, young adults and a constant, among those alive.
    alive * (
        0.02 * exp(-0.1 * age) + 0.06 * exp(-0.1 * (age - 20) - exp(-0.4 * (age - 20))) + 0.003
    ) * if(age = 0, 0.5, 1) as migration
from {{ ref('int_model_mortality') }}
where level = {{ observed_standard_level() }}
