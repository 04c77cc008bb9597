"""What every call of the API shares."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import option, speaking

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


def either(*, is_needed: bool = True, **options: object) -> None:
    """Refuse a request that gives both of two options, or none where one is needed."""
    given = [
        value for value in options.values() if not (value is None or value is False or value == [])
    ]
    if len(given) > 1 or (is_needed and not given):
        one, other = ("areas" if name == "areas" else option(name) for name in options)
        raise UserError(f"Give either {one} or {other}{', not both' * bool(given)}.")


def several(given: object) -> list[Any]:
    """A list, whether one, many or none were given."""
    if given is None:
        return []
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(given)
    return [given]
