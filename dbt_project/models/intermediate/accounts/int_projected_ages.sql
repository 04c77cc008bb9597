{{ config(materialized='ephemeral') }}

with cells as (
    select
        geo, projection, year, sex, age_from, value,
        coalesce(age_to, greatest(age_from, {{ var('open_age') }})) as age_to
    from {{ ref('stg_projections') }}
    where indicator = 'population' and age_kind = 'completed'
),

-- A group with a narrower cell inside it is a subtotal.
narrowest as (
    select cells.* from cells
    anti join cells as narrow
        on
            cells.geo = narrow.geo
            and cells.projection = narrow.projection
            and cells.year = narrow.year
            and cells.sex = narrow.sex
            and cells.age_from <= narrow.age_from
            and cells.age_to >= narrow.age_to
            and cells.age_to - cells.age_from > narrow.age_to - narrow.age_from
),

linked as (
    select *, age_from = lag(age_to, 1, -1) over by_age + 1 as follows_on
    from narrowest
    window by_age as (partition by geo, projection, year, sex order by age_from)
),

whole as (
    select * exclude (follows_on) from linked
    window one_sex as (partition by geo, projection, year, sex)
    qualify bool_and(follows_on) over one_sex and max(age_to) over one_sex >= {{ var('open_age') }}
),

together as (
    select * from whole
    where sex = 'all'
),

both_sexes as (
    select
        geo, projection, year, 'all' as sex, age_from, age_to,
        sum(whole.value) as value,
        count(*) as sexes
    from whole
    anti join together using (geo, projection, year)
    group by geo, projection, year, age_from, age_to
    qualify min(sexes) over (partition by geo, projection, year) = 2
)

select * from whole
union all by name
select * exclude (sexes) from both_sexes
