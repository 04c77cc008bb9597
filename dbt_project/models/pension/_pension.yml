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
    description: >
      This view lists your own policies from pension_policies together with the bundled ones. It has
      one row per policy, area and origin.
    columns: [*is_bundled]

  - name: run_policies
    description: >
      This view lists the policies that fit each run, with the law and defaults filled in. They have
      results unless policy_problems names them. It has one row per run and policy.
    columns: [*run, *geo, *is_bundled]

  - name: policy_problems
    description: >
      This view says why a policy has no results, and what to do about it. It has one row per run
      and policy.
    columns:
      - {name: run, description: Name of the run; NULL where the policy's area or rule is unknown.}
      - {name: geo, description: Code of the area.}
      - *policy
      - {name: problem, description: Cause and remedy (text).}

  - name: policy_notes
    description: >
      This view says what to know about a policy's results: why a value is NULL, which trajectories
      are left out, and settings that look like a slip. It has one row per run, policy and topic.
    columns:
      - {name: run, description: Name of the run; NULL where the note holds for all.}
      - {name: geo, description: Code of the area.}
      - *policy
      - name: topic
        description: subsidy, replacement_rate, outlay, trajectories, or the name of a setting.
      - {name: note, description: What is the case and what to do about it (text).}

  - name: pension_trajectories
    description: >
      This view holds the premium, benefit level and subsidy of the pay-as-you-go scheme in every
      trajectory. It has one row per run, policy, trajectory and year.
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
    description: >
      This view gives the forecast premium rate, also called the contribution rate, with intervals.
      It has one row per run, policy and year.
    columns: [*run, *geo, *policy, *year, *trajectories]

  - name: benefit_levels
    description: >
      This view gives the forecast pension relative to wages, with intervals. It is 1 in the
      jump-off year at the statutory retirement age, or under german_law at a level before tax of
      48%. It has one row per run, policy and year.
    columns: [*run, *geo, *policy, *year, *trajectories]

  - name: subsidy_shares
    description: >
      This view gives the share of the scheme's outlay that the state must pay, with intervals. It
      has one row per run, policy and year.
    columns: [*run, *geo, *policy, *year, *trajectories]

  - name: retirement_ages
    description: >
      This view gives the retirement age on 1 January. It varies between trajectories only if it is
      linked to life expectancy. It has one row per run, policy and year.
    columns: [*run, *geo, *policy, *year, *trajectories]

  - name: replacement_trajectories
    description: >
      This view holds the first pension of an average earner, for runs with an economy. It has one
      row per run, policy, trajectory and cohort.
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
      This view gives the forecast first pension of an average earner, for runs with an economy. It
      has one row per run, policy, cohort and scheme.
    columns:
      - *run
      - *geo
      - *policy
      - *cohort
      - *career_saved
      - {name: scheme, description: "pay_as_you_go, funded or mixed."}

  - name: variance_shares
    description: >
      This view shows how much of the uncertainty comes from fertility, from mortality and from
      migration. It has one row per run, year, indicator and component, for the years in which the
      indicator varies.
    columns:
      - *run
      - *geo
      - *year
      - name: indicator
        description: population, old_age_ratio or premium_rate (of the policy constant_benefit).
      - {name: component, description: "fertility, mortality or migration."}
      - name: share
        description: Variance when only this component varies, over the sum of the three (fraction).
