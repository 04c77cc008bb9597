{% set starts = region_band_starts() %}

with refusal as (
    select
        case
            when not exists (
                select 1 from {{ ref('run_regions') }}
                inner join {{ ref('runs') }} using (run)
                where run = run_name and has_cells
            ) then 'No run of that name holds regions by age. See the view run_regions.'
            when
                not coalesce(
                    list_contains({{ starts }}, first_age)
                    and first_age <= coalesce(last_age, first_age)
                    and (
                        coalesce(last_age >= {{ var('open_age') }}, true)
                        or list_contains({{ starts }}, last_age + 1)
                    ),
                    false
                )
                then
                    'A band must start at, and end just before, one of {{ starts | join(", ") }}. '
                    || 'A last age of NULL leaves it open.'
        end as reason
),

by_sex as (
    select
        geo,
        trajectory,
        year,
        {% for sex in ['female', 'male'] %}
            (
                0
                {% for age in starts %}
                    + case
                        when {{ age }} < first_age or {{ age }} > last_age then 0
                        else {{ sex }}_{{ age }}
                    end
                {% endfor %}
            ) / 100 as {{ sex }}{% if not loop.last %},{% endif %}
        {% endfor %}
    from {{ source('regions', 'region_paths') }}
    where run = run_name
)

select
    geo,
    trajectory,
    year,
    female + male as persons,
    female,
    male
from by_sex
union all
{{ refusal_rows(['geo', 'trajectory', 'year', 'persons', 'female', 'male']) }}
