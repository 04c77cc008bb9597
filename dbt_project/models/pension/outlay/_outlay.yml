anchors:
  - &run {name: run, description: "{{ doc('forecast_run') }}"}
  - &geo {name: geo, description: "{{ doc('forecast_geo') }}"}
  - &trajectory {name: trajectory, description: "{{ doc('forecast_trajectory') }}"}
  - &year {name: year, description: "{{ doc('forecast_year') }}"}
  - &policy {name: policy, description: Name of the policy.}
  - &trajectories {name: trajectories, description: "{{ doc('pension_trajectory_count') }}"}

models:
  - name: outlay_figures
    config: {schema: internal}
    description: >
      Where a policy's base share of GDP comes from: it is given, carried from another year, or not
      known. One row per run and policy.

  - name: outlay_bases
    config: {schema: internal}
    description: Outlay over GDP in the rule's base year, where it is known. One row per run and policy.

  - name: outlay_trajectories
    description: >
      This view holds the pay-as-you-go scheme's outlay as a share of GDP, and the effects that add
      up to its change since the policy's first year here. It has one row per run, policy,
      trajectory and year.
    columns:
      - *run
      - *geo
      - *policy
      - *trajectory
      - *year
      - &share
        name: outlay_share
        description: Outlay (fraction of GDP); NULL where none is known for the base year.
      - &dependency
        name: dependency_effect
        description: Change due to persons from 65 per person aged 20 to 64 (fraction of GDP).
      - &coverage
        name: coverage_effect
        description: Change due to pensioners per person from 65 (fraction of GDP).
      - &benefit
        name: benefit_effect
        description: Change due to outlay per pensioner over GDP per contributor (fraction of GDP).
      - &employment
        name: employment_effect
        description: Change due to persons aged 20 to 64 per contributor (fraction of GDP).
      - &interaction
        name: interaction_effect
        description: The rest of the change, from factors that move in the same year (fraction of GDP).

  - name: outlay_shares
    description: >
      This view gives the pay-as-you-go scheme's outlay as a share of GDP. It is NULL where none is
      known for the base year, and policy_notes says so. It has one row per run, policy and year.
    columns: [*run, *geo, *policy, *year, *trajectories]

  - name: outlay_effects
    description: >
      This view gives the means of outlay_trajectories, because means add up and quantiles do not.
      It has one row per run, policy and year.
    columns: [
      *run, *geo, *policy, *year, *share, *dependency, *coverage, *benefit, *employment,
      *interaction, *trajectories,
    ]
