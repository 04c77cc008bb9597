with single_ages as (
    select * from {{ ref('int_births_by_age') }}
    union all
    select * from {{ ref('int_age_profiles') }}
),

joint_tables as (
    select
        choices.geo,
        choices.year,
        single_ages.age,
        coalesce(
            sum(single_ages.value) filter (where choices.sex = 'male')
            / nullif(sum(single_ages.value), 0),
            0.5
        ) as share_of_boys
    from {{ ref('int_choices') }} as choices
    inner join single_ages on choices.candidate_id = single_ages.candidate_id
    where choices.measure in ('births', 'asfr') and choices.preference = 1 and choices.sex != 'all'
    group by choices.geo, choices.year, choices.measure, single_ages.age
    qualify row_number() over (
        partition by choices.geo, choices.year, single_ages.age order by choices.measure
    ) = 1
),

sex_ratios as (
    select
        geo,
        year,
        share_of_boys
    from {{ ref('int_births') }}
    where are_sexes_counted
),

shared as (
    select
        rates.*,
        coalesce(joint_tables.share_of_boys, sex_ratios.share_of_boys) as share_of_boys,
        joint_tables.share_of_boys is null as is_split
    from {{ changed_areas_of(ref('fertility_rates')) }} as rates
    left join joint_tables using (geo, year, age)
    left join sex_ratios using (geo, year)
    where rates.asfr is not null
)

select
    geo,
    year,
    age,
    unnest(['female', 'male']) as sex,
    unnest([asfr * (1 - share_of_boys), asfr * share_of_boys]) as asfr,
    is_split,
    source
from shared
where share_of_boys is not null
order by geo, year, age, sex
