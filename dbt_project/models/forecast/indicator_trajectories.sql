select
    runs.run,
    runs.geo,
    indicators.trajectory,
    indicators.year,
    {% for name in forecast_indicator_names() %}
        indicators.{{ name }}::double as {{ name }},
    {% endfor %}
    indicators.reassigned_emigrants::double as reassigned_emigrants
from {{ ref('forecast_indicators') }} as indicators
inner join {{ ref('runs') }} as runs on indicators.run = runs.run
