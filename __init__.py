"""Stochastic population and pension forecasts in one DuckDB file.

    house = cohortcast.Warehouse("forecasts.duckdb")
    house.refresh("downloads/")
    house.simulate("Germany").quantiles("population")

docs/how-to/python.md is the guide. The libraries behind these names load when they are first used.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

from cohortcast.warehouse import errors
from cohortcast.warehouse.errors import UserError

if TYPE_CHECKING:
    from cohortcast.sim.api.run import Run
    from cohortcast.sim.api.warehouse import Warehouse

__version__ = "1.1.0"
__all__ = ["Run", "UserError", "Warehouse", "__version__"]

_HOMES = {"Run": "cohortcast.sim.api.run", "Warehouse": "cohortcast.sim.api.warehouse"}


def _demo_name(name: str) -> Any:
    if name != "write_demo_files":
        raise AttributeError(f"module {demo.__name__!r} has no attribute {name!r}")
    return import_module("cohortcast.sim.demo").write_demo_files


# Where programs for the first release find UserError and write_demo_files.
demo = ModuleType(f"{__name__}.demo")
vars(demo)["__getattr__"] = _demo_name
sys.modules |= {f"{__name__}.errors": errors, demo.__name__: demo}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
