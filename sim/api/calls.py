"""What every call of the API shares."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import speaking

Arguments = ParamSpec("Arguments")
Item = TypeVar("Item")
Location = str | os.PathLike[str]


@contextmanager
def explained() -> Iterator[None]:
    """Remedies are spelt as Python, and a fault of the file is a `UserError` like any other."""
    with speaking("python"):
        try:
            yield
        except UserError:
            raise
        except Exception as error:
            from cohortcast.warehouse.file.faults import explain

            if message := explain(error):
                raise UserError(message) from error
            raise


def public(method: Callable[Arguments, Item]) -> Callable[Arguments, Item]:
    @wraps(method)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Item:
        with explained():
            return method(*args, **kwargs)

    return call


def several(given: object) -> list[Any]:
    """A list, whether one, many or none were given."""
    if given is None:
        return []
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(given)
    return [given]
