-- Every run and policy has its first trajectories in the preview.
{% call(in_part, _) with_preview('trajectory <= 5', order='run, policy, trajectory, year') %}
    select * from {{ ref('german_law_years') }}  -- noqa: AM04
    where {{ in_part }}
{% endcall %}
