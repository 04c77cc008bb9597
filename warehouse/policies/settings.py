"""The settings of a policy: how each is typed, and how it reads."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import option
from cohortcast.warehouse.wording import suggestion

Kind = Literal["fraction", "age", "whole", "flag", "word"]

_NUMBER = re.compile(r"([-+]?\d*[.,]?\d+(?:e-?\d+)?)\s*(%?)")
_ENTRY_START = re.compile(r"[,;\s]+(?=\d{4}\s*[:=])")
_ENTRY = re.compile(r"(\d{4})\s*[:=]\s*(.+)")


@dataclass(frozen=True)
class Setting:
    """A column of pension_policies. A schedule has a value of its `kind` for each of some years."""

    name: str
    kind: Kind
    label: str
    example: str = ""
    is_schedule: bool = False

    def stored(self, given: object) -> object:
        """The column's value for what was given as text or as a Python value."""
        if not self.is_schedule:
            return self._value(given)
        if isinstance(given, Mapping):
            entries = list(given.items())
        else:
            entries = [self._entry(text) for text in _ENTRY_START.split(str(given).strip(" ,;"))]
        years = [str(year) for year, _ in entries]
        if len(set(years)) < len(years):
            raise UserError(f"{option(self.name)} names a year twice. Keep one of its entries.")
        return ", ".join(f"{year}: {self._value(value):.10g}" for year, value in entries)

    def shown(self, value: Any) -> str:
        """A stored value as it would be typed."""
        if self.is_schedule:
            entries = re.findall(r"(\d{4}):\s*([\d.]+)", value)
            return ", ".join(f"{year}: {self._text(float(number))}" for year, number in entries)
        return self._text(value)

    def _text(self, value: Any) -> str:
        if self.kind == "flag":
            return "yes" if value else "no"
        if self.kind == "fraction":
            return f"{100 * value:.6g}%"
        return f"{value:.4g}" if self.kind == "age" else str(value)

    def _entry(self, text: str) -> tuple[str, str]:
        if not (entry := _ENTRY.fullmatch(text)):
            raise self._unreadable(text)
        return entry[1], entry[2]

    def _value(self, given: object) -> Any:
        if self.kind == "word":
            return str(given).strip().lower().replace("-", "_")
        if self.kind == "flag":
            if not isinstance(given, bool):
                raise self._unreadable(given)
            return given
        number = _NUMBER.fullmatch(str(given).strip())
        if not number or (number[2] and self.kind != "fraction"):
            raise self._unreadable(given)
        value = float(number[1].replace(",", ".")) / (100 if number[2] else 1)
        if self.kind != "whole":
            return round(value, 12)
        if not value.is_integer() or abs(value) > 1e6:
            raise self._unreadable(given)
        return int(value)

    def _unreadable(self, given: object) -> UserError:
        example = self.example or "True or False"
        return UserError(f"{option(self.name)} takes a value such as {example!r}, not {given!r}.")


SETTINGS = {
    setting.name: setting
    for setting in [
        Setting("retirement_age", "age", "Retirement age from the start", "68"),
        Setting(
            "retirement_age_by_year",
            "age",
            "Retirement age by year",
            "2035: 67.5, 2045: 68",
            is_schedule=True,
        ),
        Setting(
            "retirement_age_by_cohort",
            "age",
            "Retirement age by year of birth",
            "1970: 67.5, 1980: 69",
            is_schedule=True,
        ),
        Setting("retirement_link", "word", "Link of the age to life expectancy", "two_to_one"),
        Setting("link_from_year", "whole", "First year of the link", "2032"),
        Setting("premium_share", "fraction", "Premium's share of the burden", "50%"),
        Setting("premium_cap", "fraction", "Highest premium", "22%"),
        Setting("benefit_floor", "fraction", "Lowest benefit, against that at the start", "90%"),
        Setting(
            "subsidy_share_by_year",
            "fraction",
            "State's share of outlay by year",
            "2035: 25%",
            is_schedule=True,
        ),
        Setting("base_premium_rate", "fraction", "Premium at the start", "18.6%"),
        Setting("base_retirement_age", "age", "Statutory age at the start", "65"),
        Setting("base_subsidy_share", "fraction", "State's share of outlay at the start", "20%"),
        Setting("base_outlay_share", "fraction", "Outlay over GDP at the start", "10%"),
        Setting("base_replacement_rate", "fraction", "Pension over the wage at the start", "45%"),
        Setting("weight_by_employment", "flag", "Only the employed contribute"),
        Setting(
            "employment_response", "fraction", "Share of a later retirement that is worked", "50%"
        ),
        Setting("employment_change", "fraction", "Points added to employment rates", "3%"),
        Setting("employment_change_year", "whole", "Year by which they are added", "2040"),
        Setting("wage_growth", "fraction", "Yearly growth of wages", "3%"),
        Setting("vat_growth", "fraction", "Yearly growth of VAT revenue", "3%"),
        Setting(
            "other_contributions_by_year",
            "fraction",
            "Other social contributions by year",
            "2030: 25%",
            is_schedule=True,
        ),
        Setting("pegged_level", "fraction", "Pegged level before tax", "48%"),
        Setting("pegged_until", "whole", "Last year of the peg", "2040"),
        Setting("peg_is_refunded", "flag", "The budget pays for the peg"),
        Setting("funded_share", "fraction", "Funded part of the mixed scheme", "20%"),
        Setting("funded_rate", "fraction", "Part of the wage that is saved", "10%"),
        Setting("stock_share", "fraction", "Stocks in the fund", "60%"),
        Setting("annuity_age", "whole", "Age at which the annuity starts", "67"),
        Setting("annuity_growth", "fraction", "Yearly rise of the annuity", "2%"),
    ]
}


def stored_settings(given: Mapping[str, object]) -> dict[str, object]:
    for name in given.keys() - SETTINGS.keys():
        raise UserError(f"A policy has no setting {name!r}.{suggestion(name, list(SETTINGS))}")
    return {
        name: SETTINGS[name].stored(value) for name, value in given.items() if value is not None
    }


def in_words(row: Mapping[str, Any]) -> str:
    """The settings that a row of a policy has."""
    return "; ".join(
        f"{setting.label}: {setting.shown(row[name])}"
        for name, setting in SETTINGS.items()
        if row.get(name) is not None
    )
