select
    indicators.trajectory,
    indicators.year,
    {% for name in forecast_additive_names() %}
        sum(indicators.{{ name }}) as {{ name }},
    {% endfor %}
    sum(indicators.population_65_plus)
    / nullif(sum(indicators.population_20_64), 0) as old_age_ratio,
    {% for name in forecast_expectancy_names() %}
        {% set persons = 'population' if name.startswith('e0') else 'population_65_plus' %}
        sum(indicators.{{ name }} * indicators.{{ persons }})
        / nullif(sum(indicators.{{ persons }}), 0) as {{ name }},
    {% endfor %}
    -- An area's births over its TFR are its women of one age, as its mothers' ages weigh them.
    sum(indicators.births)
    / sum(indicators.births / nullif(indicators.tfr, 0)) as tfr
-- An outer join, so that the check runs even where no row matches.
from {{ ref('aligned_runs') }}(run_names) as aligned
left join {{ ref('forecast_indicators') }} as indicators
    on aligned.run = indicators.run and list_contains(run_names, indicators.run)
group by indicators.trajectory, indicators.year
