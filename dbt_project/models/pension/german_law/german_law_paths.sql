-- depends_on: {{ ref('german_law_statute') }}
with inputs as (
    select
        run,
        geo,
        policy,
        trajectory,
        list(year) as calendar_years,
        list(head_counts) as unordered_counts,
        list(struct_pack(
            retirement_age, enacted_value, enacted_rate, wage_and_sustainability_factor,
            private_provision, lowest_reserve, highest_reserve, is_pegged, stays_pegged,
            is_refunded, lowest_level, premium_cap, other_contributions, gross_pay, wage_bill,
            subsidy_per_rate, indexed_subsidies, other_income, outlay_per_value, other_outlay
        )) as unordered
    from {{ ref('german_law_inputs') }}
    group by run, geo, policy, trajectory
    -- Sorting packs the rows into full chunks, and the statute has a fixed cost for each chunk.
    order by trajectory
),

starts as (
    select
        inputs.*,
        law.accounts_year,
        struct_pack(
            premium_rate := law.premium_rate,
            earlier_premium_rate := law.premium_rate,
            pension_value := law.value_before,
            formula_value := law.value_before,
            backlog := 1::double,
            refunded_share := 0::double,
            cap_subsidy := 0::double,
            reserve := law.reserve - law.income + law.outlay
        ) as year_before_accounts
    from inputs
    cross join {{ ref('german_law_constants') }} as law
),

-- An ordered aggregate would sort whole structs, in twice the time.
ordered as (
    select
        *,
        list_select(unordered, list_grade_up(calendar_years)) as years
    from starts
)

-- years[1] is the accounts year, and states[k + 1] is the end of years[k].
select
    run,
    geo,
    policy,
    trajectory,
    accounts_year,
    years,
    list_select(unordered_counts, list_grade_up(calendar_years)) as head_counts,
    internal.german_law_statute(year_before_accounts, years) as states
from ordered
