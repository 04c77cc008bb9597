{{ pension_paired_difference(
    ref('outcome') ~ '(one_run, outcome_name, policy_name := policy_name)',
    ref('outcome') ~ '(baseline_run, outcome_name, policy_name := policy_name)'
) }}
