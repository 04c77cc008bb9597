"""Print `default`'s 2050 and 2100 beside the UN's, for a dozen countries, as a Markdown table.

    cohortcast refresh DATA/world/countries DATA/world/projections --db world.duckdb
    python benchmarks/beside_the_un.py world.duckdb

It stores its runs in the warehouse.
"""

import sys

import cohortcast

AREAS = ["NER", "NGA", "KEN", "PAK", "IND", "IRN", "BRA", "QAT", "UKR", "KOR", "DEU", "USA"]
COLUMNS = [
    ("population", 2050), ("population", 2100), ("tfr", 2050), ("tfr", 2100),
    ("e0_female", 2050), ("e0_female", 2100),
]  # fmt: skip
OURS = """
    select median, lower_95, upper_95 from forecast_quantiles
    where run = ? and indicator = ? and year = ?
"""
THEIRS = """
    select max(value) filter (projection = 'UN WPP 2024, median'),
        max(value) filter (projection = 'UN WPP 2024, lower 95%'),
        max(value) filter (projection = 'UN WPP 2024, upper 95%')
    from official_projections where geo = ? and indicator = ? and year = ?
"""


def cell(indicator: str, values: tuple[float, ...]) -> str:
    scaled = [value / (1e6 if indicator == "population" else 1) for value in values]
    return "{} ({}-{})".format(*(f"{value:,.{int(scaled[0] < 10)}f}" for value in scaled))


if __name__ == "__main__":
    house = cohortcast.Warehouse(sys.argv[1])
    runs = house.simulate(
        AREAS, run="un", to=2101, trajectories=1000, summaries_only=True, replace=True
    )
    for geo, run in zip(AREAS, runs, strict=True):
        name = house.query("select name from areas where geo = ?", [geo]).item()
        for label, sql, key in ((name, OURS, run.name), ("the UN", THEIRS, geo)):
            cells = (cell(own[0], house.query(sql, [key, *own]).row(0)) for own in COLUMNS)
            print(f"| {label} | {' | '.join(cells)} |")
