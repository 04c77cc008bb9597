{% set steps = 8 %}
{% set pivot_age = 90 %}

-- Kannisto's curve, logit(rate) = level + slope * (age - pivot age), by Poisson likelihood.
with recursive counts as materialized (
    select *, age - {{ pivot_age }} as x from {{ ref('int_old_age_counts') }}
    where is_known
),

slices as (
    select distinct slice_id, closed_from from {{ ref('int_old_age_counts') }}
),

-- The standard schedule counts as ten deaths at the highest age and half a death at 80, so it
-- decides only where the data cannot.
anchors as (
    select
        anchors.age - {{ pivot_age }} as x,
        {{ observed_final_logit() }}
        - {{ observed_standard_level() }} / 400 * ({{ var('open_age') }} - anchors.age) as logit,
        anchors.weight::double as weight
    from (values (80, 0.5), ({{ var('open_age') }}, 10)) as anchors (age, weight)
),

standard as (
    select regr_intercept(logit, x) as level, regr_slope(logit, x) as slope from anchors
),

-- Fisher scoring, from the standard. Steps are bounded, because a long one can overshoot.
curves (slice_id, step, level, slope) as (
    select slices.slice_id, 0, standard.level, standard.slope
    from slices
    cross join standard
    union all
    (
        with terms as (
            select
                curves.*,
                counts.x,
                {{ observed_logistic('curves.level + curves.slope * counts.x') }} as rate,
                (counts.deaths - counts.at_risk * rate) * (1 - rate) as score,
                counts.at_risk * rate * (1 - rate) * (1 - rate) as information
            from curves
            inner join counts on curves.slice_id = counts.slice_id
            union all by name
            select
                curves.*,
                anchors.x,
                anchors.weight * (anchors.logit - curves.level - curves.slope * anchors.x) as score,
                anchors.weight as information
            from curves
            cross join anchors
        ),

        moves as (
            select
                slice_id, step, level, slope,
                sum(information * x) / sum(information) as centre,
                (sum(score * x) - centre * sum(score))
                / (sum(information * x * x) - centre * centre * sum(information)) as turn,
                sum(score) / sum(information) as lift
            from terms
            where step < {{ steps }}
            group by slice_id, step, level, slope
        ),

        bounded as (
            select *, greatest({{ observed_within('turn', 0.05) }}, -slope) as bounded_turn
            from moves
        )

        select
            slice_id,
            step + 1,
            round(level + {{ observed_within('lift', 1) }} - bounded_turn * centre, 8),
            round(slope + bounded_turn, 9)
        from bounded
    )
),

-- The closed ages then get a level of their own, at which they have the deaths that occurred. The
-- curve counts as one death against that.
levels (slice_id, step, level, slope, shift) as (
    select slice_id, 0, level, slope, 0::double from curves
    where step = {{ steps }}
    union all
    (
        with terms as (
            select
                levels.*,
                coalesce(counts.deaths, 0) as deaths,
                coalesce(counts.at_risk, 0) as at_risk,
                {{ observed_logistic(
                    'levels.level + levels.shift + levels.slope * coalesce(counts.x, 0)'
                ) }} as rate
            from levels
            left join counts
                on levels.slice_id = counts.slice_id and counts.age >= counts.closed_from
            where levels.step < {{ steps // 2 }}
        )

        select
            slice_id, step + 1, level, slope,
            round(shift + {{ observed_within(
                '(sum(deaths - at_risk * rate) - shift) / (sum(at_risk * rate * (1 - rate)) + 1)', 0.5
            ) }}, 8)
        from terms
        group by slice_id, step, level, slope, shift
    )
)

select
    slice_id,
    slices.closed_from,
    levels.level + levels.shift - levels.slope * {{ pivot_age }} as intercept,
    levels.slope
from levels
inner join slices using (slice_id)
where levels.step = {{ steps // 2 }}
