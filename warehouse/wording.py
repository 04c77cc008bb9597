"""Phrases that messages and reports share."""

import difflib
from collections.abc import Sequence

OBSERVED = "observed"  # the component of the note that says which of a run's years are no forecast


def counted(number: int, one: str, many: str = "") -> str:
    """`1 row` or `1,200 rows`. `many` is for a plural that takes more than an s."""
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def suggestion(word: str, valid: Sequence[str]) -> str:
    """A sentence that names the nearest valid word, or nothing."""
    by_case = {own.casefold(): own for own in valid}
    nearest = difflib.get_close_matches(word.casefold(), by_case, n=1, cutoff=0.5)
    return f" Did you mean {by_case[nearest[0]]!r}?" if nearest else ""
