"""The constraints of pension_policies, in words."""

import re
from collections.abc import Mapping
from typing import Any

from cohortcast.warehouse.notation import option
from cohortcast.warehouse.policies.settings import SETTINGS, Setting
from cohortcast.warehouse.wording import suggestion

_FAILED_CHECK = re.compile(
    r"CHECK constraint failed on table \W?pension_policies\W? with expression(.*)"
)
_MISSING = re.compile(r"NOT NULL constraint failed: \W?pension_policies\W+(\w+)")
_TAKEN = re.compile(r'[Dd]uplicate key "policy: (.*), geo: (.*)" violates')
_PER_CENT = re.compile(r"Could not convert string '(\d*\.?\d+) ?%' to DOUBLE")
_TEXT = re.compile(r"'([^']*)'")
_BOUND = re.compile(r"(?<![\w.])-?\d+(?:\.\d+)?")

# A constraint on several columns is known by one of them, the first here that it names.
_COMBINATIONS = {
    "premium_share": "The rule split_burden needs {premium_share}, and no other rule takes it.",
    "retirement_age_by_year": "Give {retirement_age_by_year} or {retirement_age_by_cohort}, not "
    "both. If {retirement_link} follows one of them, say when, with {link_from_year}.",
    "link_from_year": "{link_from_year} needs a {retirement_link}.",
    "weight_by_employment": "{employment_change} and {employment_response} have no effect if "
    "{weight_by_employment} is turned off.",
    "employment_change": "Give {employment_change} and {employment_change_year} together.",
    "geo": "The rule german_law applies to Germany only. Set {geo} to DEU.",
    "base_premium_rate": "German law sets its own premium, base age and subsidy. Leave out "
    "{base_premium_rate}, {base_retirement_age}, {base_subsidy_share} and {subsidy_share_by_year}.",
    "pegged_level": "Only the rule german_law takes {wage_growth}, {vat_growth}, "
    "{other_contributions_by_year}, {pegged_level}, {pegged_until} and {peg_is_refunded}.",
}
_SCHEDULE_RANGES = {
    "retirement_age_by_year": (50, 80),
    "retirement_age_by_cohort": (50, 80),
    "subsidy_share_by_year": (0, 1),
    "other_contributions_by_year": (0, 0.6),
}


def explain_refusal(error: Exception, row: Mapping[str, Any] | None = None) -> str | None:
    """Why DuckDB refused a policy, or None for another error.

    With the refused `row`, the message speaks of options. Without it, it speaks of SQL.
    """
    message = str(error)
    if failed := _FAILED_CHECK.search(message):
        return _explain_check(failed[1], row)
    if missing := _MISSING.search(message):
        return f"A policy needs a value in the column {missing[1]}."
    if taken := _TAKEN.search(message):
        return f"There is already a policy '{taken[1]}' for {taken[2]}. Update or delete that row."
    if given := _PER_CENT.search(message):
        return f"Rates are fractions: for {given[1]}%, write {float(given[1]) / 100:g}."
    return None


def _explain_check(check: str, row: Mapping[str, Any] | None) -> str | None:
    names = {name: option(name) if row else name for name in ("policy", "geo", "rule", *SETTINGS)}
    columns = names.keys() & re.findall(r"\w+", _TEXT.sub("", check))
    if len(columns) != 1:
        texts = (text for column, text in _COMBINATIONS.items() if column in columns)
        return next((text.format_map(names) for text in texts), None)
    [column] = columns
    if column not in SETTINGS:
        return "A policy needs a name." if column == "policy" else f"{names[column]} is empty."
    setting, value = SETTINGS[column], row and row[column]
    if setting.kind == "word":
        words = _TEXT.findall(check)
        guess = suggestion(str(value), words) if row else ""
        return f"{names[column]} must be one of {', '.join(words)}.{guess}"
    low, high = _SCHEDULE_RANGES.get(column) or map(float, _BOUND.findall(check))
    if row:
        return _out_of_range(setting, value, low, high)
    example = setting.stored(setting.example)
    if setting.is_schedule:
        return f"{column} must be a schedule such as '{example}', of values from {low} to {high}."
    unit = f" It is a fraction: for {setting.example}, write {example}."
    return f"{column} must lie between {low:g} and {high:g}.{unit * (setting.kind == 'fraction')}"


def _out_of_range(setting: Setting, value: Any, low: float, high: float) -> str:
    if setting.kind != "fraction":
        return f"{option(setting.name)} must lie between {low:g} and {high:g}, unlike {value}."
    numbers = re.findall(r": ([^,]+)", value) if setting.is_schedule else [value]
    meant = [n for n in map(float, numbers) if not low < n < high and low < n / 100 <= high and n]
    limits = f"{option(setting.name)} must lie between {low:.0%} and {high:.0%}"
    if meant:
        return f"{limits}, and {meant[0]:g} is read as a fraction. Did you mean {meant[0]:g}%?"
    return f"{limits}, unlike {setting.shown(value)}."
