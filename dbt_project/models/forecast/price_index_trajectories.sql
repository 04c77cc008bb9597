-- Every run has its first trajectories in the preview.
{% call(in_part, _) with_preview('trajectory <= 10', order='run, trajectory, year') %}
    select * from ({{ forecast_price_levels(in_part) }}) as levels
{% endcall %}
