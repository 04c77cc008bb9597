-- An expression, where SQLFluff expects a statement. -- noqa: disable=PRS
struct_pack(
    mean := avg(x),
    {% for name in forecast_probabilities() %}
        {{ name }} := {{ forecast_quantile('x', loop.index) }}{{ ',' if not loop.last }}
    {% endfor %}
)
