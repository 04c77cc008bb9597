{% set reach = 5 %}

-- The figure on file that is nearest to a policy's base year.
with nearest as (
    select
        settings.run,
        settings.geo,
        settings.policy,
        settings.part,
        settings.jump_off,
        settings.last_year,
        settings.base_outlay_share,
        case
            when settings.rule = 'german_law' then settings.accounts_year else settings.jump_off
        end as base_year,
        on_file.year as figure_year,
        on_file.value as figure
    from {{ ref('pension_years') }} as settings
    left join {{ ref('pension_calibration') }} as on_file
        on settings.geo = on_file.geo and on_file.figure = 'outlay_share'
    where settings.year = settings.jump_off
    qualify
        row_number() over (
            partition by settings.run, settings.policy
            order by abs(on_file.year - base_year), on_file.year
        ) = 1
)

-- Another year's figure can be carried {{ reach }} years, if both years have a population.
select
    nearest.* exclude (last_year, base_outlay_share),  -- noqa: RF02
    coalesce(
        nearest.base_outlay_share,
        case when nearest.figure_year = nearest.base_year then nearest.figure end
    ) as given_share,
    given_share is null
    and coalesce(abs(nearest.figure_year - nearest.base_year) <= {{ reach }}, false)
    {% for year in ['nearest.base_year', 'nearest.figure_year'] %}
        and case
            when {{ year }} >= nearest.jump_off then {{ year }} <= nearest.last_year
            else list_contains(coalesce(areas.population_years, []), {{ year }})
        end
    {% endfor %} as is_carried
from nearest
left join {{ ref('pension_areas') }} as areas on nearest.geo = areas.geo
