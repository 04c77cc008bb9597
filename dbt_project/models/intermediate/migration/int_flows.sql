with wholes as (
    select choices.* exclude (total, schedule_ids), profiles.age, profiles.value
    from {{ ref('int_flow_choices') }} as choices
    inner join {{ ref('int_age_profiles') }} as profiles
        on choices.candidate_id = profiles.candidate_id
),

bands as (
    select
        margins.*,
        coalesce(cells.age_from, 0) as age_from,
        coalesce(cells.age_to, {{ var('open_age') }}) as age_to,
        coalesce(cells.value, margins.total) as band_total
    from {{ ref('int_flow_margins') }} as margins
    left join {{ ref('int_candidate_cells') }} as cells on margins.candidate_id = cells.candidate_id
),

-- A band of completed ages holds half of the age reached at each of its ends.
band_ages as (
    select
        * exclude (sex, schedule_ids),
        unnest(generate_series(age_from, age_to + is_completed::integer)) as age,
        if(sex = 'all', ['female', 'male'], [sex]) as sexes
    from bands
),

band_cells as (
    select * exclude (sexes), unnest(sexes) as sex from band_ages
),

weighted as (
    select
        band_cells.candidate_id,
        band_cells.age_from,
        band_cells.band_total,
        band_cells.nationality,
        {{ observed_both_sources('wholes.source', 'band_cells.source') }} as source,
        wholes.* exclude (candidate_id, nationality, source),
        (abs(wholes.value) + 1e-9) * if(
            band_cells.is_completed and wholes.age > 0
            and wholes.age in (band_cells.age_from, band_cells.age_to + 1), 0.5, 1
        ) as weight
    from band_cells
    inner join wholes using (geo, year, measure, sex, age)
    where band_cells.whole = wholes.nationality
),

-- Each group's band is shared out like everyone's flows in it, which meets the second margin.
shared_out as (
    select *, band_total * weight / sum(weight) over (partition by candidate_id, age_from) as part
    from weighted
),

parts as (
    select
        geo, year, measure, sex, age, nationality, source, value,
        sum(part) as part,
        abs(sum(part)) + 1e-12 as size
    from shared_out
    group by all
)

-- What the two tables differ by goes to the groups in proportion, which meets the first.
select
    * exclude (value, part, size),
    round(part + (value - sum(part) over cell) * size / sum(size) over cell, 8) as value
from parts
window cell as (partition by geo, year, measure, sex, age)
union all by name
select wholes.* exclude (candidate_id)
from wholes
anti join {{ ref('int_flow_margins') }} as margins
    on
        wholes.geo = margins.geo
        and wholes.year = margins.year
        and wholes.nationality = margins.whole
