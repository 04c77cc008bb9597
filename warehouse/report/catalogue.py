"""The indicators that the report draws, and what it calls them."""

from dataclasses import dataclass
from typing import Literal

from cohortcast.warehouse.report.units import CHILDREN, PER_100, PERCENT, YEARS, Unit


@dataclass(frozen=True)
class Indicator:
    """A count gets a unit that suits the area, whose name takes the place of {} in `measure`."""

    title: str
    measure: str
    unit: Unit | Literal["stock", "flow"]


ECONOMY = {
    "productivity_growth": Indicator("Growth of productivity", "per cent a year", PERCENT),
    "real_wage_growth": Indicator("Growth of real wages", "per cent a year", PERCENT),
    "inflation": Indicator("Inflation", "per cent a year", PERCENT),
    "short_rate": Indicator("Short-term interest rate", "per cent a year, nominal", PERCENT),
    "stock_return": Indicator("Return on stocks", "per cent a year, nominal", PERCENT),
    "bond_return": Indicator("Return on five-year bonds", "per cent a year, nominal", PERCENT),
}
INDICATORS = {
    "population": Indicator("Population", "{}, 1 January", "stock"),
    "population_20_64": Indicator("Population aged 20 to 64", "{}, 1 January", "stock"),
    "population_65_plus": Indicator("Population aged 65 or over", "{}, 1 January", "stock"),
    "old_age_ratio": Indicator("Old-age ratio", "aged 65 or over per 100 aged 20 to 64", PER_100),
    "median_age": Indicator("Median age", "years, 1 January", YEARS),
    "births": Indicator("Births", "{} a year", "flow"),
    "deaths": Indicator("Deaths", "{} a year", "flow"),
    "natural_change": Indicator("Births less deaths", "{} a year", "flow"),
    "net_migrants": Indicator("Net migration", "{} a year", "flow"),
    "tfr": Indicator("Total fertility rate", "children per woman", CHILDREN),
    "e0_female": Indicator("Life expectancy of women", "years at birth", YEARS),
    "e0_male": Indicator("Life expectancy of men", "years at birth", YEARS),
    "e65_female": Indicator("Life expectancy of women at 65", "years", YEARS),
    "e65_male": Indicator("Life expectancy of men at 65", "years", YEARS),
    **ECONOMY,
}
