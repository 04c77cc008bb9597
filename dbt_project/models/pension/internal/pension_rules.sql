select unnest({{ pension_rules() | list }}) as rule
