-- depends_on: {{ ref('pension_results') }}
with years_with_economy as materialized (  -- noqa: ST03
    select * from {{ ref('pension_years') }}
    where has_economy
),

schemes as (
    select
        funded.run,
        terms.geo,
        funded.policy,
        funded.trajectory,
        funded.year - terms.annuity_age as cohort,
        funded.year,
        funded.years_saved / (terms.annuity_age - {{ pension_ages().entry }}) as career_saved,
        funded.annuity_price,
        terms.funded_share,
        terms.base_replacement_rate * pensions.benefit_level as pay_as_you_go,
        funded.replacement_rate as funded
    from {{ ref('funded_pensions') }} as funded
    inner join {{ ref('funded_terms') }} as terms
        on funded.run = terms.run and funded.policy = terms.policy
    inner join internal.pension_results_of('years_with_economy') as pensions
        on
            funded.run = pensions.run
            and funded.policy = pensions.policy
            and funded.trajectory = pensions.trajectory
            and funded.year = pensions.year
)

select
    * exclude (funded_share),
    {{ pension_mix('funded_share') }} as mixed
from schemes
