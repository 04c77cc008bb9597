-- The names of the rules leave the table's constraints, and two settings are new. DuckDB cannot
-- drop a CHECK, so the table is made anew.
create temporary table former_pension_policies as from pension_policies;
drop table pension_policies;

create table pension_policies (
    policy varchar not null check (trim(policy) != ''),
    geo varchar check (trim(geo) != ''),
    rule varchar not null,
    retirement_age double check (retirement_age between 50 and 80),
    base_premium_rate double check (base_premium_rate > 0 and base_premium_rate < 1),
    base_retirement_age double check (base_retirement_age between 50 and 80),
    base_subsidy_share double check (base_subsidy_share >= 0 and base_subsidy_share < 1),

    premium_share double check (premium_share between 0 and 1),
    premium_cap double check (premium_cap > 0 and premium_cap < 1),
    benefit_floor double check (benefit_floor > 0 and benefit_floor <= 2),
    subsidy_share_by_year varchar
    check (regexp_full_match(subsidy_share_by_year, '(\s*\d{4}:\s*0(\.\d+)?\s*(,|$))+')),

    retirement_age_by_year varchar
    check (regexp_full_match(retirement_age_by_year, '(\s*\d{4}:\s*([567]\d(\.\d+)?|80(\.0+)?)\s*(,|$))+')),
    retirement_age_by_cohort varchar
    check (regexp_full_match(retirement_age_by_cohort, '(\s*\d{4}:\s*([567]\d(\.\d+)?|80(\.0+)?)\s*(,|$))+')),
    retirement_link varchar check (retirement_link in ('none', 'dutch', 'two_to_one')),
    link_from_year integer check (link_from_year between 1000 and 9999),

    weight_by_employment boolean,
    employment_change double check (employment_change between -0.5 and 0.5),
    employment_change_year integer check (employment_change_year between 1000 and 9999),

    wage_growth double check (wage_growth between -0.1 and 0.2),
    vat_growth double check (vat_growth between -0.1 and 0.2),
    other_contributions_by_year varchar
    check (regexp_full_match(other_contributions_by_year, '(\s*\d{4}:\s*0\.[0-5]\d*\s*(,|$))+')),
    pegged_level double check (pegged_level between 0.3 and 0.7),
    pegged_until integer check (pegged_until between 2026 and 9999),
    peg_is_refunded boolean,

    funded_share double check (funded_share between 0 and 1),
    funded_rate double check (funded_rate > 0 and funded_rate < 1),
    stock_share double check (stock_share between 0 and 1),
    annuity_age integer check (annuity_age between 65 and 80),
    annuity_growth double check (annuity_growth between 0 and 0.1),
    base_replacement_rate double check (base_replacement_rate > 0 and base_replacement_rate <= 2),

    base_outlay_share double check (base_outlay_share > 0 and base_outlay_share < 0.5),
    employment_response double check (employment_response between 0 and 1),

    unique (policy, geo),

    check ((rule = 'split_burden') = (premium_share is not null)),
    check (retirement_age_by_year is null or retirement_age_by_cohort is null),
    check (link_from_year is null or coalesce(retirement_link, 'none') != 'none'),
    check (
        coalesce(retirement_link, 'none') = 'none'
        or coalesce(retirement_age_by_year, retirement_age_by_cohort) is null
        or link_from_year is not null
    ),
    check ((employment_change is null) = (employment_change_year is null)),
    check (employment_change is null or coalesce(weight_by_employment, true)),
    check (employment_response is null or coalesce(weight_by_employment, true)),
    check (rule != 'german_law' or coalesce(geo, 'DEU') = 'DEU'),
    check (
        rule != 'german_law' or (
            base_premium_rate is null and base_retirement_age is null
            and base_subsidy_share is null and subsidy_share_by_year is null
        )
    ),
    check (
        rule = 'german_law' or (
            wage_growth is null and vat_growth is null and other_contributions_by_year is null
            and pegged_level is null and pegged_until is null and peg_is_refunded is null
        )
    )
);

comment on table pension_policies is 'Your own pension policies. One row per policy and area. A NULL setting means the law of the area, or the default that its comment names. A schedule is text such as ''2035: 67.5, 2045: 68''; each value holds from its year on.';
comment on column pension_policies.policy is 'Name of the policy. A row named like a bundled policy replaces it.';
comment on column pension_policies.geo is 'Code of the area; NULL for every area without a row of its own.';
comment on column pension_policies.rule is 'How the scheme is balanced, such as constant_benefit, constant_premium, split_burden or german_law.';
comment on column pension_policies.retirement_age is 'Retirement age from the jump-off year, until a schedule or link takes over (decimal years).';
comment on column pension_policies.base_premium_rate is 'Premium rate in the jump-off year (fraction of wages).';
comment on column pension_policies.base_retirement_age is 'Retirement age at which the base premium rate balances the scheme (decimal years). Without a law: retirement_age.';
comment on column pension_policies.base_subsidy_share is 'State subsidy in the jump-off year (fraction of outlay). Where none is known, the subsidy is NULL.';
comment on column pension_policies.premium_share is 'split_burden: part of the rise needed for a constant benefit that the premium takes (fraction).';
comment on column pension_policies.premium_cap is 'Highest premium rate (fraction of wages).';
comment on column pension_policies.benefit_floor is 'Lowest benefit level (fraction of the base level, so 0.9 allows a fall by a tenth).';
comment on column pension_policies.subsidy_share_by_year is 'Schedule of the state subsidy (fraction of outlay).';
comment on column pension_policies.retirement_age_by_year is 'Schedule of the retirement age by calendar year (decimal years).';
comment on column pension_policies.retirement_age_by_cohort is 'Schedule of the retirement age by year of birth (decimal years).';
comment on column pension_policies.retirement_link is 'Link of the retirement age to life expectancy at 65: dutch, two_to_one or none. With an age or schedule of your own: none.';
comment on column pension_policies.link_from_year is 'First calendar year in which the link sets the age. Default: the first that the law has not fixed.';
comment on column pension_policies.weight_by_employment is 'Whether contributors are weighted by employment rates. Default: with employment_change or employment_response, and for german_law where rates are loaded.';
comment on column pension_policies.employment_change is 'Added to every employment rate, within 0 and 1 (fraction, so 0.03 is three points).';
comment on column pension_policies.employment_change_year is 'Calendar year by which employment_change is reached, in equal steps.';
comment on column pension_policies.wage_growth is 'german_law: nominal wage growth (fraction per year). Default: the economy of the run, else 0.03.';
comment on column pension_policies.vat_growth is 'german_law: nominal growth of VAT revenue (fraction per year). Default: that of the wage bill.';
comment on column pension_policies.other_contributions_by_year is 'german_law: schedule of health, care and unemployment contributions together (fraction of wages). Default: 0.237.';
comment on column pension_policies.pegged_level is 'german_law: level before tax to which the pension value is pegged (fraction of net pay).';
comment on column pension_policies.pegged_until is 'german_law: calendar year of the last pegged adjustment.';
comment on column pension_policies.peg_is_refunded is 'german_law: whether the federal budget pays for the peg.';
comment on column pension_policies.funded_share is 'Weight of the funded pension in the mixed scheme (fraction). Default: 0.5.';
comment on column pension_policies.funded_rate is 'Saving in a wholly funded scheme (fraction of wages). Default: the base premium rate.';
comment on column pension_policies.stock_share is 'Stocks in the fund, the rest being five-year bonds (fraction). Default: 0.5.';
comment on column pension_policies.annuity_age is 'Age at which the annuity is bought (years). Default: the scheduled retirement age of the last year, rounded, and at least 65.';
comment on column pension_policies.annuity_growth is 'Fixed yearly rise of the annuity (fraction per year). Default: 0.';
comment on column pension_policies.base_replacement_rate is 'Pay-as-you-go pension at benefit level 1 (fraction of the average wage). Where none is known, that pension is NULL.';
comment on column pension_policies.base_outlay_share is 'Outlay in the jump-off year, or under german_law in the year of its accounts (fraction of GDP). Where none is known, the share is NULL.';
comment on column pension_policies.employment_response is 'Years by which the employment rates from age 50 move for each year that the retirement age moves (fraction). Default: 1.';
