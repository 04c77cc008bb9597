"""The limits of the options that `simulate` and `backtest` share."""

from collections.abc import Mapping

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import option

LIMITS = {"horizon": (1, 150), "trajectories": (1, 1_000_000), "seed": (0, 2**63 - 1)}


def check_limits(request: object, limits: Mapping[str, tuple[int, int]], **remarks: str) -> None:
    """`remarks` adds to the refusal of the option that it names."""
    for name, (lowest, highest) in limits.items():
        if not lowest <= (value := getattr(request, name)) <= highest:
            refusal = f"{option(name)} must be from {lowest:,} to {highest:,}, not {value:,}."
            raise UserError(f"{refusal} {remarks.get(name, '')}".rstrip())
