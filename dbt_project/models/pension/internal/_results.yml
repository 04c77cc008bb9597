models:
  - name: pension_results
    config: {materialized: policy_view}
    description: >
      What every rule gives: the columns of pension_trajectories, the head counts, and outlay_index,
      which is outlay over the wage bill relative to the rule's base year under the law. `part` is
      preview or rest, for with_preview. One row per run, policy, trajectory and year.

  - name: pension_rules
    description: The rules that a policy can name. One row per rule.
