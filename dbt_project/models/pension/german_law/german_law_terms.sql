with terms as (
    select
        years.run,
        years.policy,
        years.year,
        in_force.pension_value as enacted_value,
        in_force.premium_rate as enacted_rate,
        in_force.private_provision,
        in_force.sustainability_weight,
        in_force.lowest_reserve,
        in_force.highest_reserve,
        years.year <= years.pegged_until as is_pegged,
        years.year < years.pegged_until as stays_pegged,
        years.year <= years.pegged_until and years.peg_is_refunded as is_refunded,
        greatest(
            case when years.year <= years.pegged_until then years.pegged_level else 0 end,
            coalesce(years.benefit_floor, 0) * law.pegged_level
        ) as lowest_level,
        coalesce(years.premium_cap, 'infinity') as premium_cap,
        pow(1 + years.vat_growth, years.year - law.accounts_year) as vat_index,
        law.other_contributions as base_contributions,
        case
            when years.year >= years.acts_from then years.other_contributions_by_year
        end as own_schedule
    from {{ ref('pension_years') }} as years
    inner join {{ ref('german_law_in_force') }} as in_force on years.year = in_force.year
    cross join {{ ref('german_law_constants') }} as law
    where years.has_accounts
)

select
    * exclude (base_contributions, own_schedule),
    coalesce(
        {{ pension_scheduled('own_schedule', 'year') }}, base_contributions
    ) as other_contributions,
    -- A change is taken to be one of health insurance: pensioners and the scheme pay half each.
    (other_contributions - base_contributions) / 2 as health_change
from terms
