"""The user's cache folder. Whatever is in it can be made again."""

import os
from pathlib import Path

from platformdirs import user_cache_path


def cache_folder() -> Path:
    return Path(os.environ.get("COHORTCAST_CACHE") or user_cache_path("cohortcast"))
