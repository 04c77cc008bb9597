"""The policies of the test warehouse."""

from duckdb import DuckDBPyConnection

BENEFIT = {"rule": "constant_benefit"}
GERMAN = {"rule": "german_law", "geo": "DEU"}
FUNDED = {"funded_share": 0.3, "funded_rate": 0.1, "stock_share": 0.8, "annuity_growth": 0.02}

POLICIES: dict[str, dict] = {
    "at_70": BENEFIT | {"retirement_age": 70},
    "fraction": BENEFIT | {"geo": "DEU", "retirement_age": 63.4, "base_premium_rate": 0.25},
    "by_year": BENEFIT | {"geo": "DEU", "retirement_age_by_year": "2050: 69.5, 2040:68"},
    "by_cohort": BENEFIT | {"geo": "DEU", "retirement_age_by_cohort": "1970: 67.5, 1980: 69"},
    "two_to_one": BENEFIT | {"geo": "DEU", "retirement_link": "two_to_one"},
    "more_work": BENEFIT
    | {
        "geo": "DEU",
        "employment_change": 0.05,
        "employment_change_year": 2042,
        "employment_response": 0,
    },
    "linked_work": BENEFIT
    | {"geo": "DEU", "retirement_link": "two_to_one", "employment_response": 0.6},
    "bounded": {
        "rule": "split_burden",
        "geo": "DEU",
        "premium_share": 0.4,
        "premium_cap": 0.22,
        "benefit_floor": 0.9,
        "subsidy_share_by_year": "2030: 0.25",
    },
    "own_fund": {"rule": "constant_premium", "geo": "DEU", "annuity_age": 65, **FUNDED},
    "german_capped": GERMAN | {"premium_cap": 0.2, "benefit_floor": 0.97},
    "german_unrefunded": GERMAN
    | {"pegged_until": 2045, "pegged_level": 0.49, "peg_is_refunded": False},
    "german_assumed": GERMAN
    | {
        "wage_growth": 0.01,
        "vat_growth": 0.02,
        "other_contributions_by_year": "2029: 0.26",
        "weight_by_employment": False,
        "retirement_age": 68,
    },
}


def insert_policy(connection: DuckDBPyConnection, **settings: object) -> None:
    names, marks = ", ".join(settings), ", ".join("?" * len(settings))
    connection.execute(
        f"insert into pension_policies ({names}) values ({marks})", list(settings.values())
    )
