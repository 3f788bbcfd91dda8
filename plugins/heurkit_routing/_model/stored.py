"""Keeps the pickled form of an instance as the first release wrote it.

A comparison knows an instance that was made of arrays by a hash of its pickle. If a class moved, or
gained a field, the runs that users stored would no longer be recognized.
"""

import sys
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import attrs

T = TypeVar("T")


def stored_in(module: str, later: Sequence[str] = ()) -> Callable[[type[T]], type[T]]:
    """Pickle an attrs class under the name of the `module` that first held it.

    The fields that were added `later` are left out while they have their defaults.
    """

    def decorate(cls: Any) -> Any:
        defaults = {name: attrs.fields_dict(cls)[name].default for name in later}
        get_state, set_state = cls.__getstate__, cls.__setstate__

        def without_defaults(instance: object) -> dict[str, Any]:
            fields = get_state(instance).items()
            return {key: own for key, own in fields if key not in later or own != defaults[key]}

        cls.__getstate__ = without_defaults
        cls.__setstate__ = lambda instance, fields: set_state(instance, defaults | fields)
        # A pickle writes one string object once, so classes of one module must share theirs.
        sys.modules[module], cls.__module__ = sys.modules[cls.__module__], sys.intern(module)
        return cls

    return decorate
