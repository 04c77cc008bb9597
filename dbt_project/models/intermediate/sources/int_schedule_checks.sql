with compared as (
    select
        sums.*,
        rules.* exclude (measure, age_kind),
        {{ observed_ages('rules.needs_from', 'rules.needs_to') }} as needed_ages,
        case
            when rules.adds_up then round(sums.published_total - sums.unknown_age - sums.counted, 6)
        end as rest,
        rules.adds_up and sums.last_to < rules.oldest
        and sums.ages = {{ observed_ages(0, 'sums.last_to') }} as stops_early,
        sums.last_from = sums.last_to and sums.last_to >= 75
        and abs(sums.last_values[1]) > 1.5 * abs(sums.last_values[2]) as ends_in_heap
    from {{ ref('int_schedule_sums') }} as sums
    inner join {{ ref('measure_rules') }} as rules on sums.measure = rules.measure
),

-- Without an open group, the oldest are in the total only, or in a last age that lacks its "+".
ended as (
    select
        *,
        case
            when not stops_early then null
            when ends_in_heap then 'last age is open'
            when rest > 0 and (last_to < 99 or rest < 5 * last_values[1]) then 'rest of total'
            when last_to >= 99 then 'last age is open'
        end as ending,
        if(ending = 'rest of total', rest, 0) as open_rest,
        case
            when ending = 'rest of total' then last_to + 1
            when ending = 'last age is open' or last_to = oldest then last_from
            else oldest
        end as open_age,
        unknown_age + coalesce(rest, 0) - open_rest as to_spread
    from compared
),

judged as (
    select
        *,
        case
            when has_overlap then 'its age groups overlap'
            when lowest_value < 0 and measure != 'net_migrants' then 'it has a negative value'
            when
                ages & needed_ages != needed_ages and ending is null
                and not coalesce(abs(rest) <= 0.001 * magnitude, false)
                then 'some ages are missing, or the last has no "+"'
            when abs(rest - open_rest) > 0.01 * magnitude + 5
                then 'its ages do not add up to its total'
            when abs(to_spread) > magnitude then 'most ages are unknown'
            when magnitude = 0 and topic != 'migration' then 'all its values are zero'
        end as fault
    from ended
)

select
    * exclude (joined_ages, last_values),
    joined_ages | {{ observed_ages('open_age + 1', 'oldest') }} as joined_ages,
    counted + open_rest + to_spread as total,
    case
        when fault is not null then null
        when open_age < lowest_open_age or widest > widest_group then 'bands'
        else 'ages'
    end as detail
from judged
