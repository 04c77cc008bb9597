"""The third of the world's countries that no choice or constant of `default` may rest on."""

import hashlib


def is_set_aside(geo: str) -> bool:
    """By a hash of the country's code, so its parts, such as `GBR-EW`, go with it."""
    return hashlib.sha256(geo[:3].encode()).digest()[0] % 3 == 0
