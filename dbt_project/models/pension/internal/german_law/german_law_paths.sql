{% set width = german_law_state_names() | length %}

with inputs as (
    select
        run,
        geo,
        policy,
        trajectory,
        list(struct_pack(
            {% for name in [
                'year', 'retirement_age', 'known_value', 'wage_and_sustainability_factor',
                'is_pegged', 'stays_pegged', 'peg_is_refunded', 'lowest_level', 'premium_cap',
                'other_contributions', 'gross_pay', 'wage_bill', 'subsidy_per_rate',
                'indexed_subsidies', 'other_income', 'outlay_per_value', 'other_outlay',
            ] %}
                {{ name }}{{ ',' if not loop.last }}
            {% endfor %}
        )) as unordered
    from {{ ref('german_law_inputs') }}
    group by run, geo, policy, trajectory
),

starts as (
    select
        inputs.* exclude (unordered),
        -- An ordered aggregate would sort whole structs, in twice the time.
        list_select(
            inputs.unordered, list_grade_up(list_transform(inputs.unordered, lambda one: one.year))
        ) as years,
        constants.accounts_year,
        -- Only what a year needs, because every stage of it copies this.
        struct_pack(
            premium_rate := constants.premium_rate,
            private_provision := constants.private_provision,
            lowest_reserve := constants.lowest_reserve,
            highest_reserve := constants.highest_reserve
        ) as law,
        struct_pack(
            premium_rate := constants.premium_rate,
            pension_value := constants.value_before,
            formula_value := constants.value_before,
            backlog := 1::double,
            refunded_share := 0::double,
            cap_subsidy := 0::double,
            reserve := constants.reserve - constants.income + constants.outlay
        ) as year_before_accounts
    from inputs
    cross join {{ ref('german_law_constants') }} as constants
),

histories as (
    select
        *,
        list_reduce(  -- noqa: PRS
            list_resize([{{ german_law_numbers('year_before_accounts') }}], len(years) + 1),
            lambda history, unused: list_concat(history, list_transform(
                [years[len(history) // {{ width }}]],
                lambda given: list_transform(
                    [{{ german_law_state(-width - 1) }}], lambda last: {{ german_law_year() }}
                )[1]
            )[1])
        ) as history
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
    list_transform(  -- noqa: PRS
        range(0, len(history), {{ width }}), lambda start: {{ german_law_state('start') }}
    ) as states
from histories
