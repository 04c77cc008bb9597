{{ config(post_hook="{{ pension_describe_settings() }}") }}

select
    * exclude (  -- noqa: AM04
        jump_off, last_year, trajectories, has_cells, has_economy, is_for_every_area, law_geo,
        acts_from, accounts_year, first_rate_year, has_employment, years_without_population,
        statutory_base_age, is_ambiguous, fault
    ) replace (
        case when retirement_link != 'none' then link_from_year end as link_from_year,
        case
            when weight_by_employment then coalesce(employment_response, 1)
        end as employment_response
    )
from {{ ref('pension_checks') }}
where fault is null
