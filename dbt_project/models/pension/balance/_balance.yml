models:
  - name: pension_balance
    config: {schema: internal, materialized: policy_view}
    description: >
      The rules constant_benefit, constant_premium and split_burden: a scheme without a reserve,
      balanced every year. One row per run, policy, trajectory and year.

unit_tests:
  - name: each_rule_shares_a_doubled_burden
    description: >
      Wages of 100 pay 25 in premiums for an outlay of 25, and then pensioners double. With half of
      the outlay subsidised, 25 in premiums would pay for 50.
    model: pension_balance
    given:
      - input: ref('pension_years')
        format: csv
        rows: |
          part,run,policy,year,rule,base_premium_rate,base_subsidy_share,planned_subsidy_share,premium_share,premium_cap,benefit_floor
          rest,r,benefit,2050,split_burden,0.25,0,0,1,,
          rest,r,premium,2050,split_burden,0.25,0,0,0,,
          rest,r,split,2050,split_burden,0.25,0,0,0.5,,
          rest,r,cap,2050,split_burden,0.25,0,0,1,0.3125,
          rest,r,floor,2050,split_burden,0.25,0,0,0,,0.875
          rest,r,both,2050,split_burden,0.25,0,0,1,0.375,1
          rest,r,subsidy,2050,split_burden,0.25,0,0.5,1,,
      - input: ref('pension_base_ratios')
        format: sql
        rows: |
          select 'rest' as part, 'r' as run, 0.25 as base_ratio,
              unnest(['benefit', 'premium', 'split', 'cap', 'floor', 'both', 'subsidy']) as policy
      - input: ref('pension_head_counts')
        format: sql
        rows: |
          select 'r' as run, 'AAA' as geo, 1 as trajectory, 2050 as year, false as has_accounts,
              'rest' as part,
              65 as retirement_age, 80 as contributors, 40 as pensioners,
              unnest(['benefit', 'premium', 'split', 'cap', 'floor', 'both', 'subsidy']) as policy
    expect:
      format: csv
      rows: |
        policy,premium_rate,benefit_level,subsidy_share,subsidy_rate
        benefit,0.5,1,0,0
        premium,0.25,0.5,0,0
        split,0.375,0.75,0,0
        cap,0.3125,0.625,0,0
        floor,0.4375,0.875,0,0
        both,0.375,1,0.25,0.125
        subsidy,0.25,1,0.5,0.25
