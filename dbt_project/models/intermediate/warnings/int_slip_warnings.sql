{{ config(materialized='ephemeral') }}

-- Whipple's index: of the ages 23 to 62, one in five ends in 0 or 5. The UN calls 125 rough.
with heaping as (
    select
        choices.geo,
        choices.year,
        choices.measure,
        500 * sum(if(cells.age_from % 5 = 0, cells.value, 0)) / sum(cells.value) as whipple
    from {{ ref('int_choices') }} as choices
    inner join {{ ref('int_candidate_cells') }} as cells
        on choices.candidate_id = cells.candidate_id
    where
        choices.preference = 1
        and choices.territory = 'current'
        and choices.measure in ('population', 'population_midyear', 'exposure', 'deaths')
        and cells.age_from between 23 and 62
        and cells.age_from = cells.age_to
    group by choices.geo, choices.year, choices.measure
    -- By chance, the index has a standard deviation of 200 over the root of the count.
    having
        count(*) = 80
        and sum(cells.value) >= 100
        and whipple > greatest(125, 100 + 900 / sqrt(greatest(sum(cells.value), 1)))
),

codes as (
    select
        geo,
        min(year) as year,
        count(*) as size,
        regexp_replace(upper(strip_accents(geo)), '[^\pL\pN]', '', 'g') as letters,
        regexp_replace(geo, '\D', '', 'g') as digits,
        geo in (select known.geo from {{ ref('area_codes') }} as known)
        or geo in (select declared.geo from {{ ref('stg_regions') }} as declared) as is_known
    from {{ ref('int_loaded_years') }}
    group by geo
),

-- Neighbours' codes often differ in a letter too, but then each has data of its own.
twins as (
    select stray.geo, stray.year, other.geo as other
    from codes as stray
    inner join codes as other
        on
            ltrim(stray.digits, '0') = ltrim(other.digits, '0')
            and (stray.is_known, stray.size, other.geo) < (other.is_known, other.size, stray.geo)
    where
        not stray.is_known
        and (
            ltrim(stray.letters, '0') = ltrim(other.letters, '0')
            or (
                abs(length(stray.letters) - length(other.letters)) = 1
                and levenshtein(stray.letters, other.letters) = 1
                and stray.size <= other.size / 5
            )
        )
)

select geo, year, measure, warning from {{ ref('int_scale_checks') }}
union all
select
    geo,
    year,
    measure,
    'Check the ages: they heap on 0 and 5 (Whipple''s index is over 125), which a forecast would '
    || 'take for real cohorts. Load the table in five-year groups.' as warning
from heaping
union all
select
    geo,
    year,
    'area' as measure,
    'Check the code: ''' || geo || ''' differs from ''' || other || ''' only by a stray character, '
    || 'and was loaded as an area of its own.' as warning
from twins
