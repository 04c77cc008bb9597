{{ config(materialized='ephemeral') }}

select
    geo,
    year,
    unnest([
        if(measure = 'employed', 'Rates are employed persons over exposure.', null),
        if(published_sex = 'all', 'The rate of both sexes together is used for each.', null),
        if(rate > 1, 'An age group has more employed than residents; its rate is held at 1.', null),
        if(is_open, 'In the open group, work is taken to halve every four years of age.', null),
        if(age_to > age_from and not is_open, 'Each age has the rate of its age group.', null),
        case
            when max(age_to) over (partition by geo, year, sex) < 69
                then 'The rates end before age 70; older people count as not employed.'
        end
    ]) as warning
from {{ ref('int_employment_groups') }}
union all
select geo, year, 'Not used: the employed persons have no population.' as warning
from {{ ref('int_choices') }}
anti join {{ ref('int_employment_groups') }} using (geo, year)
where measure = 'employed'
