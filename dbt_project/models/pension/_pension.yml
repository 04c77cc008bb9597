# Post-hooks comment the columns mean to upper_95 and those shared with pension_policies. Views over
# trajectories have no data tests, because a refresh would then read every stored run.
anchors:
  - &run {name: run, description: "{{ doc('forecast_run') }}"}
  - &geo {name: geo, description: "{{ doc('forecast_geo') }}"}
  - &trajectory {name: trajectory, description: "{{ doc('forecast_trajectory') }}"}
  - &year {name: year, description: "{{ doc('forecast_year') }}"}
  - &policy {name: policy, description: Name of the policy.}
  - &is_bundled {name: is_bundled, description: Whether the row comes with cohortcast.}
  - &trajectories {name: trajectories, description: "{{ doc('pension_trajectory_count') }}"}
  - &retirement_age
    name: retirement_age
    description: Age that divides contributors from pensioners on 1 January (decimal years).
  - &premium_rate
    name: premium_rate
    description: Premium of employer and employee together (fraction of wages).
  - &benefit_level
    name: benefit_level
    description: >
      Pension relative to wages (1 in the jump-off year at the statutory age; under german_law, 1 at
      a level before tax of 48%).

models:
  - name: policies
    description: The rows of pension_policies and the bundled ones. One row per policy, area and origin.
    columns: [*is_bundled]

  - name: run_policies
    description: >
      The policies that fit the run, with law and defaults filled in. They have results unless
      policy_problems names them. One row per run and policy.
    columns: [*run, *geo, *is_bundled]

  - name: policy_problems
    description: Why a policy has no results, and the remedy. One row per run and policy.
    columns:
      - {name: run, description: Name of the run; NULL where the policy's area or rule is unknown.}
      - {name: geo, description: Code of the area.}
      - *policy
      - {name: problem, description: Cause and remedy (text).}

  - name: policy_notes
    description: >
      What to know about a policy's results: why a value is NULL, which trajectories are left out,
      and settings that look like a slip. One row per run, policy and topic.
    columns:
      - {name: run, description: Name of the run; NULL where the note holds for all.}
      - {name: geo, description: Code of the area.}
      - *policy
      - name: topic
        description: subsidy, replacement_rate, outlay, trajectories, or the name of a setting.
      - {name: note, description: What is the case and what to do about it (text).}

  - name: pension_trajectories
    description: The pay-as-you-go scheme. One row per run, policy, trajectory and year.
    columns:
      - *run
      - *geo
      - *policy
      - *trajectory
      - *year
      - *retirement_age
      - *premium_rate
      - *benefit_level
      - name: subsidy_share
        description: >
          State subsidy needed (fraction of outlay); NULL before german_law's accounts, and where
          the base subsidy is not known.
      - {name: subsidy_rate, description: The same subsidy in premium terms (fraction of wages).}

  - name: premium_rates
    description: The premium rate. One row per run, policy and year.
    columns: [*run, *geo, *policy, *year, *trajectories]

  - name: benefit_levels
    description: >
      The pension relative to wages, 1 in the jump-off year at the statutory retirement age, or
      under german_law at a level before tax of 48%. One row per run, policy and year.
    columns: [*run, *geo, *policy, *year, *trajectories]

  - name: subsidy_shares
    description: The state subsidy needed. One row per run, policy and year.
    columns: [*run, *geo, *policy, *year, *trajectories]

  - name: retirement_ages
    description: The retirement age on 1 January. One row per run, policy and year.
    columns: [*run, *geo, *policy, *year, *trajectories]

  - name: replacement_trajectories
    description: >
      The first pension of an average earner, for runs with an economy. One row per run, policy,
      trajectory and cohort.
    columns:
      - *run
      - *geo
      - *policy
      - *trajectory
      - &cohort {name: cohort, description: Calendar year of birth.}
      - {name: year, description: Calendar year on whose 1 January the cohort retires.}
      - &career_saved
        name: career_saved
        description: Part of the working life that lies after the jump-off, and is saved for (fraction).
      - {name: annuity_price, description: Price of a life annuity (multiple of its first payment).}
      - name: pay_as_you_go
        description: Pay-as-you-go pension (fraction of the last wage); NULL where it is not known.
      - {name: funded, description: Annuity that the savings buy (fraction of the last wage).}
      - {name: mixed, description: Pension with the policy's funded_share (fraction of the last wage).}

  - name: replacement_rates
    description: >
      The first pension of an average earner, for runs with an economy. One row per run, policy,
      cohort and scheme.
    columns:
      - *run
      - *geo
      - *policy
      - *cohort
      - *career_saved
      - {name: scheme, description: "pay_as_you_go, funded or mixed."}

  - name: variance_shares
    description: >
      Where the uncertainty comes from. One row per run, year, indicator and component, for the
      years in which the indicator varies.
    columns:
      - *run
      - *geo
      - *year
      - name: indicator
        description: population, old_age_ratio or premium_rate (of the policy constant_benefit).
      - {name: component, description: "fertility, mortality or migration."}
      - name: share
        description: Variance when only this component varies, over the sum of the three (fraction).
