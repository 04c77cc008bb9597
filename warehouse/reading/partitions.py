"""Breakdowns that leave nobody out, and so may be summed where a table has no total."""

from collections.abc import Iterable

from cohortcast.warehouse.reading import labels, words

PARTITIONS = ("month", "marital_state", "birth_order")
LATER = "later"


def member(partition: str, label: str) -> str | None:
    text = labels.folded(label)
    is_later = partition == "birth_order" and words.first("later", text)
    return LATER if is_later else words.meaning(partition, text)


def is_whole(members: Iterable[str], *, trusts_others: bool = False) -> bool:
    """An unknown label beside a partition's members may overlap them, unless it is trusted."""
    named = [label for label in members if not words.meaning("unknown", labels.folded(label))]
    for partition in PARTITIONS:
        found = {member(partition, label) for label in named}
        needed = {*words.codes(partition), *([LATER] if partition == "birth_order" else [])}
        if found >= needed - {"other"} and (trusts_others or None not in found):
            return True
    return False
