{#
    Splits age groups into single years and keeps each group's total.

    `cell_ages` has a row per candidate_id and age: the age_from, age_to and value of the cell that
    holds the age, whether it is_open, and a positive weight, the expected shape. The cumulative
    value is interpolated over the cumulative weight by a monotone cubic (Fritsch and Butland), so
    the ratio of result to shape runs on from group to group without a step and keeps its sign.
    An open group follows the shape alone.

    Cutting the cumulative value at multiples of 2^-bits makes the pieces add up exactly, in any order.
#}
{% macro observed_split(cell_ages, bits=16) %}
    with densities as (
        select
            candidate_id,
            age_from,
            any_value(age_to - age_from + 1) as width,
            sum(weight) as cell_weight,
            any_value(value) filter (where not is_open) / sum(weight) as density
        from {{ cell_ages }}
        group by candidate_id, age_from
    ),

    slopes as (
        select
            candidate_id,
            age_from,
            cell_weight,
            {{ observed_edge_slope('lag') }} as first_slope,
            {{ observed_edge_slope('lead') }} as last_slope
        from densities
        window by_age as (partition by candidate_id order by age_from)
    ),

    positions as (
        select
            *,
            sum(weight) over (partition by candidate_id, age_from order by age) / cell_weight as u
        from {{ cell_ages }}
        inner join slopes using (candidate_id, age_from)
        where age_to > age_from
    ),

    cumulated as (
        select
            candidate_id,
            age_from,
            age,
            -- The cubic never falls, but its rounding error can.
            max(
                least(u + u * (1 - u) * ((first_slope - 1) * (1 - u) - (last_slope - 1) * u), 1)
            ) over (partition by candidate_id, age_from order by age) as share,
            if(
                age = age_to, value, trunc(value * share * {{ 2 ** bits }}) / {{ 2 ** bits }}
            ) as so_far
        from positions
    )

    select
        candidate_id,
        age,
        so_far - lag(so_far, 1, 0) over (partition by candidate_id, age_from order by age) as value
    from cumulated
    union all
    select candidate_id, age, value from {{ cell_ages }} where age_to = age_from
{% endmacro %}

{# The density at a group's edge over its mean density: a weighted harmonic mean with the neighbour. #}
{% macro observed_edge_slope(neighbour) -%}
    {%- set other = neighbour ~ '(density) over by_age' -%}
    {%- set other_width = neighbour ~ '(width) over by_age' -%}
    case
        -- A neighbour of next to no weight, like mothers under 15, says nothing about the slope.
        when {{ neighbour }}(cell_weight) over by_age < cell_weight / 20 then 1
        when density * {{ other }} > 0
            then 3 * (width + {{ other_width }}) / (
                width + 2 * {{ other_width }}
                + (2 * width + {{ other_width }}) * density / {{ other }}
            )
        when density * {{ other }} < 0 then 0
        else 1
    end
{%- endmacro %}

{# A row per age of each cell that a split needs: the groups, and the neighbours of closed ones. #}
{% macro observed_cell_ages(cells) %}
    select *, unnest(generate_series(age_from, age_to))::integer as age
    from {{ cells }}
    where is_in_split
{% endmacro %}

{#
    Single ages in the kind of age that each measure has in the marts. Of those who reach age x in
    a year, half are still x - 1 at the event; so half of each value moves by one year.
#}
{% macro observed_in_age_kind(cells, split) %}
    with single_ages as (
        select candidate_id, age_from as age, value from {{ cells }} where not is_in_split
        union all
        select candidate_id, age, value from {{ split }}
    ),

    to_convert as (
        select
            candidates.candidate_id,
            rules.youngest,
            rules.oldest,
            if(rules.age_kind = 'reached', 1, -1) as step
        from {{ ref('int_candidates') }} as candidates
        inner join {{ ref('measure_rules') }} as rules using (measure)
        where candidates.detail = 'ages' and candidates.age_kind != rules.age_kind
    ),

    halves as (
        select
            candidate_id,
            unnest([age, least(greatest(age + step, youngest), oldest)]) as age,
            value / 2 as half
        from single_ages
        inner join to_convert using (candidate_id)
    )

    select candidate_id, age, value from single_ages anti join to_convert using (candidate_id)
    union all
    select candidate_id, age, sum(half) from halves group by candidate_id, age
{% endmacro %}
