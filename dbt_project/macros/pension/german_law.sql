{#
    One year of the German scheme: the numbers of its closing state, from `history` (those of all
    earlier years), `last` (the newest state), `given` (a row of german_law_inputs) and `law` (from
    german_law_constants).

    This runs inside list_reduce, because no filter reaches the scans of a recursive CTE. A lambda
    has no aliases, so each stage adds a field to the one struct in a list.
#}
{% macro german_law_year() %}
    {# § 68: wages and the sustainability factor, times the contribution factor. #}
    list_value({'factor':
        given.wage_and_sustainability_factor
        * (1 - law.private_provision - last.premium_rate)
        / (1 - law.private_provision - {{ german_law_earlier_rate() }})
    })
    .list_transform(lambda step: {'formula': {{ german_law_protected_value() }} })

    {# The rate is set the autumn before, so a pegged value is expected at the old rate. #}
    .list_transform(lambda step: struct_insert(
        step, expected_value := {{ german_law_value('last.premium_rate') }}
    ))
    .list_transform(lambda step: struct_insert(step, needed := {{ german_law_needed_rates() }}))

    {# § 158: the rate stays unless the reserve would leave its corridor. #}
    .list_transform(lambda step: struct_insert(step, rate := case
        when given.known_value is not null then law.premium_rate
        else least(
            greatest(last.premium_rate, {{ german_law_round_up('step.needed.lowest', 1000) }}),
            {{ german_law_round_up('step.needed.highest', 1000) }},
            given.premium_cap
        )
    end))

    {# What a cap withholds, the state adds, as far as the lowest reserve needs it. #}
    .list_transform(lambda step: struct_insert(
        step,
        value := {{ german_law_value('step.rate') }},
        cap_subsidy := case
            when given.known_value is null and step.needed.lowest > given.premium_cap
                then (step.needed.lowest - given.premium_cap) * {{ german_law_yield('law.lowest_reserve') }}
            else 0
        end
    ))

    {# After the peg, the formula goes on from the pegged value, with no backlog. #}
    .list_transform(lambda step: {
        'premium_rate': step.rate,
        'pension_value': step.value,
        'formula_value': case when given.stays_pegged then step.formula.value else step.value end,
        'backlog': case when given.is_pegged and not given.stays_pegged then 1 else step.formula.backlog end,
        'refunded_share': {{ german_law_refunded_share('step.value') }},
        'cap_subsidy': step.cap_subsidy,
        'reserve': last.reserve + step.rate * (given.wage_bill + given.subsidy_per_rate)
            + given.indexed_subsidies + given.other_income + step.cap_subsidy
            - {{ german_law_net_outlay('step.value') }}
    })
    .list_transform(lambda closing: {{ german_law_numbers('closing') }})[1]
{% endmacro %}


{# § 68a: the value never falls, and later rises are halved until the skipped cuts are made up. #}
{% macro german_law_protected_value() %}
    {
        'value': coalesce(given.known_value, round(last.formula_value * case
            when step.factor < 1 then 1
            when last.backlog * (1 + step.factor) / 2 > 1 then step.factor * last.backlog
            else (1 + step.factor) / 2
        end, 2)),
        'backlog': case
            when given.known_value is not null then 1
            else least(1, last.backlog * least(step.factor, (1 + step.factor) / 2))
        end
    }
{% endmacro %}


{# §§ 255e, 255i: a pegged value follows net pay instead of the formula, and never falls. #}
{% macro german_law_value(rate) %}
    coalesce(given.known_value, greatest(
        case when given.is_pegged then last.pension_value else step.formula.value end,
        {{ german_law_round_up('given.lowest_level * ' ~ german_law_net_pay('given', rate), 100) }}
    ))
{% endmacro %}


{# § 154a: the pension value at which the level before tax would be 1. #}
{% macro german_law_net_pay(given, rate) -%}
    ({{ given }}.gross_pay * (1 - ({{ rate }} + {{ given }}.other_contributions) / 2))
{%- endmacro %}


{# § 291b: the gap to the formula's value is refunded, and frozen when the peg ends. #}
{% macro german_law_refunded_share(value) %}
    case
        when given.is_pegged and given.peg_is_refunded then greatest(0, 1 - step.formula.value / {{ value }})
        else last.refunded_share
    end
{% endmacro %}


{# Outlay less the refund. A new value holds from July, so for half of the year. #}
{% macro german_law_net_outlay(value) %}
    (given.other_outlay + given.outlay_per_value / 2 * (
        last.pension_value * (1 - last.refunded_share)
        + {{ value }} * (1 - {{ german_law_refunded_share(value) }})
    ))
{% endmacro %}


{# What one unit of the rate adds to the reserve, and saves of a bound of `months`. #}
{% macro german_law_yield(months) -%}
    (given.wage_bill + given.subsidy_per_rate * (1 + {{ months }} / 12))
{%- endmacro %}


{# The rates that put the year-end reserve on each bound, in months of own spending. #}
{% macro german_law_needed_rates() %}
    {
        {% for bound in ['lowest', 'highest'] %}
            '{{ bound }}': (
                {{ german_law_net_outlay('step.expected_value') }} * (1 + law.{{ bound }}_reserve / 12)
                - last.reserve - given.indexed_subsidies - given.other_income
            ) / {{ german_law_yield('law.' ~ bound ~ '_reserve') }},
        {% endfor %}
    }
{% endmacro %}


{# Up to a multiple of 1 / `per_unit`, without letting floating-point noise add a step. #}
{% macro german_law_round_up(value, per_unit) -%}
    ceil({{ value }} * {{ per_unit }} - 1e-9) / {{ per_unit }}
{%- endmacro %}
