with chosen as (
    select
        choices.*,
        -- A part of a country, such as DEU-W, has the country's law.
        split_part(choices.geo, '-', 1) as law_geo,
        -- A policy cannot change the pension values that have been enacted.
        case
            when choices.rule = 'german_law'
                then greatest(choices.jump_off, german.enacted_until + 1)
            else choices.jump_off
        end as acts_from,
        german.accounts_year,
        german.first_rate_year
    from {{ ref('pension_choices') }} as choices
    cross join {{ ref('german_law_constants') }} as german
)

select
    chosen.* replace (
        coalesce(chosen.base_premium_rate, law.premium_rate) as base_premium_rate,
        coalesce(
            chosen.base_retirement_age, law.retirement_age, chosen.retirement_age
        ) as base_retirement_age,
        coalesce(chosen.base_subsidy_share, law.subsidy_share) as base_subsidy_share,
        coalesce(chosen.base_replacement_rate, law.replacement_rate) as base_replacement_rate,
        case chosen.rule
            when 'constant_benefit' then 1
            when 'constant_premium' then 0
            else chosen.premium_share
        end as premium_share,
        coalesce(
            chosen.retirement_link,
            case
                when
                    chosen.retirement_age is null
                    and chosen.retirement_age_by_year is null
                    and chosen.retirement_age_by_cohort is null
                    then law.retirement_link
            end,
            'none'
        ) as retirement_link,
        coalesce(
            chosen.link_from_year,
            greatest(law.fixed_until + 1, chosen.jump_off + 1, chosen.acts_from)
        ) as link_from_year,
        coalesce(
            chosen.weight_by_employment,
            coalesce(chosen.employment_change, chosen.employment_response) is not null
            or (chosen.rule = 'german_law' and areas.has_employment is true)
        ) as weight_by_employment,
        coalesce(chosen.funded_share, 0.5) as funded_share,
        coalesce(chosen.funded_rate, chosen.base_premium_rate, law.premium_rate) as funded_rate,
        coalesce(chosen.stock_share, 0.5) as stock_share,
        coalesce(chosen.annuity_growth, 0) as annuity_growth,
        {% for name, default in {
            'wage_growth': 'case when not chosen.has_economy then german.wage_growth end',
            'pegged_level': 'german.pegged_level',
            'pegged_until': 'german.pegged_until',
            'peg_is_refunded': 'true',
        }.items() %}
            case
                when chosen.rule = 'german_law' then coalesce(chosen.{{ name }}, {{ default }})
            end as {{ name }}{{ ',' if not loop.last }}
        {% endfor %}
    ),
    law.retirement_age as statutory_base_age,
    areas.has_employment is true as has_employment,
    list_filter(
        range(chosen.accounts_year, chosen.jump_off),
        lambda year: not list_contains(coalesce(areas.population_years, []), year)
    ) as years_without_population
from chosen
cross join {{ ref('german_law_constants') }} as german
left join {{ ref('pension_law') }} as law on chosen.law_geo = law.geo and chosen.jump_off = law.year
left join {{ ref('pension_areas') }} as areas on chosen.geo = areas.geo
