"""Keeps the pickled form of an instance as the first release wrote it.

A comparison knows an instance that was made of arrays by a hash of its pickle. If a class moved, or
gained a field, the runs that users stored would no longer be recognized.
"""

import sys
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def stored_in(module: str) -> Callable[[type[T]], type[T]]:
    """Pickle a class under the name of the `module` that first held it."""

    def decorate(cls: type[T]) -> type[T]:
        sys.modules[module] = sys.modules[cls.__module__]
        cls.__module__ = module
        return cls

    return decorate
