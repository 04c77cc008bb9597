"""Phrases that messages and reports share."""


def counted(number: int, one: str, many: str = "") -> str:
    """`1 row` or `1,200 rows`. `many` is for a plural that takes more than an s."""
    return f"{number:,} {one if number == 1 else many or one + 's'}"
