"""What `simulate` and `backtest` share: the limits of their options, and progress."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext

from cohortcast.errors import UserError

Progress = Callable[[str, int], AbstractContextManager[Callable[[int], None]]]

LIMITS = {"horizon": (1, 150), "trajectories": (1, 1_000_000), "seed": (0, 2**63 - 1)}


def no_progress(description: str, total: int) -> AbstractContextManager[Callable[[int], None]]:
    return nullcontext(lambda steps: None)


def check_limits(request: object, limits: Mapping[str, tuple[int, int]], **remarks: str) -> None:
    """`remarks` adds to the refusal of the option that it names."""
    for name, (lowest, highest) in limits.items():
        if not lowest <= (value := getattr(request, name)) <= highest:
            refusal = f"--{name} must be from {lowest:,} to {highest:,}, not {value:,}."
            raise UserError(f"{refusal} {remarks.get(name, '')}".rstrip())
