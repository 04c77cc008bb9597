"""The tables of docs/methods/pensions.md, as Markdown.

    python scripts/pension_figures.py WAREHOUSE

WAREHOUSE holds Germany, with its employment rates, and the Netherlands. It is copied, not changed.
"""

import shutil
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from cohortcast import Warehouse

# The middle variant of the Rentenversicherungsbericht 2025, in per cent.
GOVERNMENT_RATES = dict(
    enumerate(
        [18.6, 18.6, 19.8, 20.0, 20.1, 20.2, 20.6, 20.8, 20.9, 21.0, 21.1, 21.2, 21.2, 21.2], 2026
    )
)
GOVERNMENT_LEVELS = dict.fromkeys(range(2026, 2032), 48.0) | {2039: 46.3}

FIXED_EMPLOYMENT = """
    insert into pension_policies (policy, geo, rule, employment_response)
    values ('fixed_employment', 'DEU', 'german_law', 0)
"""
GERMAN_LAW = """
    select year,
        quantile_cont(100 * premium_rate, [0.5, 0.025, 0.975]) filter (policy = 'german_law'),
        median(100 * premium_rate) filter (policy = 'fixed_employment'),
        median(100 * level_before_tax) filter (policy = 'german_law')
    from german_law_accounts
    where run = 'figures-DEU' and year between 2026 and 2039
    group by year order by year
"""
OUTLAY = """
    select geo, policy, min(year), 100 * arg_min(outlay_share, year),
        100 * arg_max(columns('_share|_effect'), year)
    from outlay_effects
    where run in ('figures-DEU', 'figures-NLD') and policy in ('constant_benefit', 'german_law')
    group by geo, policy order by geo, policy
"""


def print_table(header: str, rows: Iterable[Sequence[object]]) -> None:
    print(f"\n| {header} |\n{'|---' * (header.count('|') + 1)}|")
    for row in rows:
        cells = (f"{cell:z.1f}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |")


def main(source: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        house = Warehouse(shutil.copy(source, folder))
        house.simulate(["DEU", "NLD"], run="figures", to=2070, trajectories=2000, replace=True)
        house.query("delete from pension_policies", write=True)
        house.query(FIXED_EMPLOYMENT, write=True)
        german, outlay = house.query(GERMAN_LAW).rows(), house.query(OUTLAY).rows()
    print_table(
        "Year | Rate: government | Our median | Our 95% interval | With fixed employment "
        "| Level: government | Our median",
        (
            [year, GOVERNMENT_RATES[year], rate, f"{low:.1f} to {high:.1f}", fixed,
             GOVERNMENT_LEVELS.get(year, ""), level]
            for year, (rate, low, high), fixed, level in german
        ),
    )  # fmt: skip
    print_table(
        "Area | Policy | First year | Outlay then | In 2070 | Dependency | Coverage | Benefit "
        "| Employment | Interaction",
        outlay,
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
