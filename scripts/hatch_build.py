"""For an editable install, link `.editable/cohortcast` to the repository, which is the package."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class EditableLink(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        link = Path(self.root, ".editable", "cohortcast")
        if version == "editable" and not link.is_symlink():
            link.parent.mkdir(exist_ok=True)
            link.symlink_to("..", target_is_directory=True)
