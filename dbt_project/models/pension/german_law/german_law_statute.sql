-- One year of the statutory pension scheme, by the paragraphs of the SGB VI. The last macro puts
-- them in order. `past` is the end of the year before, as closing_state leaves it, and `given` is
-- this year's row of german_law_inputs. Money is in billions of euros, a pension value in euros.

-- Up to a multiple of 1 / per_unit, without letting floating-point noise add a step.
create or replace macro internal.rounded_up(amount, per_unit) as
ceil(amount * per_unit - 1e-9) / per_unit;

-- § 68: the pension value follows wages, the contribution factor and the sustainability factor.
create or replace macro internal.sgb6_68_adjustment(past, given) as
given.wage_and_sustainability_factor
* (1 - given.private_provision - past.premium_rate)
/ (1 - given.private_provision - past.earlier_premium_rate);

-- § 68a: the value never falls, and later rises are halved until the skipped cuts are made up.
create or replace macro internal.sgb6_68a_protection(past, given, adjustment) as
struct_pack(
    pension_value := coalesce(given.enacted_value, round(past.formula_value * case
        when adjustment < 1 then 1
        when past.backlog * (1 + adjustment) / 2 > 1 then adjustment * past.backlog
        else (1 + adjustment) / 2
    end, 2)),
    backlog := case
        when given.enacted_value is not null then 1
        else least(1, past.backlog * least(adjustment, (1 + adjustment) / 2))
    end
);

-- § 154a: average pay net of contributions, as the pension value that would give a level of 1.
create or replace macro internal.sgb6_154a_net_pay(given, rate) as
given.gross_pay * (1 - (rate + given.other_contributions) / 2);

-- §§ 255e, 255i: a pegged value follows net pay instead of the formula, and never falls.
create or replace macro internal.sgb6_255e_value(past, given, formula, rate) as
coalesce(given.enacted_value, greatest(
    case when given.is_pegged then past.pension_value else formula.pension_value end,
    internal.rounded_up(given.lowest_level * internal.sgb6_154a_net_pay(given, rate), 100)
));

-- § 291b: the budget refunds the gap to the formula's value. The gap is frozen when the peg ends.
create or replace macro internal.sgb6_291b_refunded_share(past, given, formula, july_value) as
case
    when given.is_refunded then greatest(0, 1 - formula.pension_value / july_value)
    else past.refunded_share
end;

-- § 65: a new value holds from July, so for half of the year. This is outlay less the refund.
create or replace macro internal.sgb6_65_net_outlay(past, given, formula, july_value) as
given.other_outlay + given.outlay_per_value / 2 * (
    past.pension_value * (1 - past.refunded_share)
    + july_value * (1 - internal.sgb6_291b_refunded_share(past, given, formula, july_value))
);

-- § 213(2): the general subsidy moves with the rate, and lowers the scheme's own spending. This is
-- how far one unit of the rate lifts the reserve over a bound of so many months of that spending.
create or replace macro internal.sgb6_213_yield(given, months_held) as
given.wage_bill + given.subsidy_per_rate * (1 + months_held / 12);

-- § 158(2): the rate that leaves a reserve of so many months at the end of the year.
create or replace macro internal.sgb6_158_2_needed_rate(past, given, net_outlay, months_held) as
(net_outlay * (1 + months_held / 12) - past.reserve - given.indexed_subsidies - given.other_income)
/ internal.sgb6_213_yield(given, months_held);

-- § 158(1): the rate stays unless the reserve would leave its corridor, and is rounded up to a
-- tenth of a point. A cap is a policy's, and not law.
create or replace macro internal.sgb6_158_1_rate(past, given, net_outlay) as
coalesce(given.enacted_rate, least(
    greatest(past.premium_rate, internal.rounded_up(
        internal.sgb6_158_2_needed_rate(past, given, net_outlay, given.lowest_reserve), 1000
    )),
    internal.rounded_up(
        internal.sgb6_158_2_needed_rate(past, given, net_outlay, given.highest_reserve), 1000
    ),
    given.premium_cap
));

-- Not law: what a policy's cap withholds, the budget adds, as far as the lowest reserve needs it.
create or replace macro internal.cap_subsidy(past, given, net_outlay) as
case
    when given.enacted_rate is not null or isinf(given.premium_cap) then 0
    else internal.sgb6_213_yield(given, given.lowest_reserve) * greatest(
        0,
        internal.sgb6_158_2_needed_rate(past, given, net_outlay, given.lowest_reserve)
        - given.premium_cap
    )
end;

-- § 216: the reserve takes the surplus. § 255h(6): after the peg, the formula goes on from the
-- pegged value, with no backlog.
create or replace macro internal.closing_state(past, given, found) as
struct_pack(
    premium_rate := found.rate,
    earlier_premium_rate := past.premium_rate,
    pension_value := found.july_value,
    formula_value := case
        when given.stays_pegged then found.formula.pension_value else found.july_value
    end,
    backlog := case
        when given.is_pegged and not given.stays_pegged then 1 else found.formula.backlog
    end,
    refunded_share := internal.sgb6_291b_refunded_share(
        past, given, found.formula, found.july_value
    ),
    cap_subsidy := found.cap_subsidy,
    reserve := past.reserve + found.rate * (given.wage_bill + given.subsidy_per_rate)
    + given.indexed_subsidies + given.other_income + found.cap_subsidy
    - internal.sgb6_65_net_outlay(past, given, found.formula, found.july_value)
);

-- The rate is set the autumn before, when a pegged value is expected at the old rate.
create or replace macro internal.german_law_statute_step(past, given) as
{{ pension_in_steps({
    'adjustment': 'internal.sgb6_68_adjustment(past, given)',
    'formula': 'internal.sgb6_68a_protection(past, given, found.adjustment)',
    'expected_value': 'internal.sgb6_255e_value(past, given, found.formula, past.premium_rate)',
    'outlay': 'internal.sgb6_65_net_outlay(past, given, found.formula, found.expected_value)',
    'rate': 'internal.sgb6_158_1_rate(past, given, found.outlay)',
    'cap_subsidy': 'internal.cap_subsidy(past, given, found.outlay)',
    'july_value': 'internal.sgb6_255e_value(past, given, found.formula, found.rate)',
}, result='internal.closing_state(past, given, found)') }};
