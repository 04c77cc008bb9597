{{ config(post_hook="{{ forecast_describe_summary('unit of the pensions') }}") }}

{% set preview %}
    (portfolio, run) <= (
        select max(valuation)
        from (
            select (portfolio, run) as valuation from {{ source('actuarial', 'portfolios') }}
            order by valuation limit 3
        ) as first_valuations
    )
{% endset %}

{% call(in_part, _) with_preview(preview, order='portfolio, run, year') %}
    select
        portfolio,
        run,
        year,
        {{ forecast_summary('cash_flow') }}
    from {{ ref('cash_flow_trajectories') }}
    where {{ in_part }}
    group by portfolio, run, year
{% endcall %}
