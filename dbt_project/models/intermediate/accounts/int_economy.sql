with published as (
    select
        geo,
        year,
        measure,
        source,
        value,
        file_id,
        vintage,
        -- Indices of different files may have different bases. The user's own are one series.
        if(source = 'tidy', null, file_id) as series,
        source = 'tidy' and count(*) over (
            partition by file_id, geo, measure
            order by year range between 1 preceding and 1 following
        ) = 1 as is_lone_year
    from {{ ref('int_usable_values') }}
    where measure in ('productivity', 'inflation', 'wage_index')
),

-- A year that a later file gives without its neighbours cannot set a new base, so it corrects.
corrected as (
    select
        * replace (
            coalesce(arg_max(value, file_id) filter (where is_lone_year) over later, value) as value
        )
    from published
    window later as (partition by geo, year, measure, source order by file_id desc)
),

-- Growth is taken within one file where that has both years.
changes as (
    select
        this_year.geo,
        this_year.year,
        this_year.measure,
        this_year.source,
        this_year.file_id,
        this_year.vintage,
        year_before.file_id as earlier_file_id,
        if(
            this_year.measure = 'inflation',
            this_year.value,
            this_year.value / year_before.value - 1
        ) as growth
    from corrected as this_year
    left join corrected as year_before
        on
            this_year.geo = year_before.geo
            and this_year.measure = year_before.measure
            and this_year.year - 1 = year_before.year
            and this_year.series is not distinct from year_before.series
            and year_before.measure != 'inflation'
            and year_before.value > 0
),

ranked as (
    select changes.*, {{ observed_source_rank('changes', 'changes.measure') }} as source_rank
    from changes
    where changes.growth is not null
)

select geo, year, measure, source, growth
from ranked
qualify row_number() over (
    partition by geo, year, measure
    order by
        source_rank asc, source asc, earlier_file_id = file_id desc,
        vintage desc, file_id desc, earlier_file_id desc
) = 1
