{{ pension_paired_difference(
    ref('outcome') ~ '(run_name, outcome_name, policy_name := one_policy)',
    ref('outcome') ~ '(run_name, outcome_name, policy_name := baseline_policy)'
) }}
