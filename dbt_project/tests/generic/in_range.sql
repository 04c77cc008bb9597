{# Finite and within the bounds, which are inclusive and optional. NULL passes. #}
{% test in_range(model, column_name, min=none, max=none) %}
    select *
    from {{ model }}
    where
        not isfinite({{ column_name }})
        {% if min is not none %} or {{ column_name }} < {{ min }} {% endif %}
        {% if max is not none %} or {{ column_name }} > {{ max }} {% endif %}
{% endtest %}
