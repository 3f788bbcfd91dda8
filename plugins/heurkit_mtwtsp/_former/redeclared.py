"""Settings that came after `MtwTsp`'s first release, and that a subclass declares with no mark.

Release 0.10 took such a field for ours. Before it, the field was the subclass's own. So it counts
as ours unless the input is refused for that very setting, and the result says how it was taken.
"""

import re
from collections.abc import Callable, Collection
from typing import Any

import attrs

from heurkit import InputError, Settings
from heurkit_routing._model.instance import Instance

_GAINED = "columns date clock breaks vehicles capacity rounding roads roads_timeout objective"


def unmarked(problem: Any, base: type) -> list[str]:
    """The names of such settings that are in effect. `base` is our class."""
    own, ours = attrs.fields_dict(type(problem)), attrs.fields_dict(base)
    marked = {name for cls in type(problem).__mro__ for name in vars(cls).get("__overrides__", ())}
    return [
        name
        for name in _GAINED.split()
        if name not in marked
        and own[name].metadata != ours[name].metadata
        and (value := getattr(problem, name)) != ours[name].default
        and not _is_plainly_ours(value)
    ]


def read_despite(
    names: list[str], read_without: Callable[[Collection[str]], Instance], owner: str
) -> Instance:
    """Read, and ignore each of these settings of the class `owner` that a refusal blames."""
    refusals: dict[str, InputError] = {}
    while True:
        kept = [name for name in names if name not in refusals]
        remarks = [_taken_as_ours(owner, name) for name in kept]
        try:
            instance = read_without(refusals)
            break
        except InputError as error:
            if not kept:
                raise
            if not (blamed := [name for name in kept if _blames(error, name)]):
                raise InputError("\n".join([str(error), *remarks])) from None
            refusals[blamed[0]] = error
    remarks += [
        f"The plan ignores problem.{name}, taking it that {owner} has a meaning of its own for "
        f"that. heurkit's meaning is refused: {error}"
        for name, error in refusals.items()
    ]
    return attrs.evolve(instance, warnings=[*instance.warnings, *remarks]) if remarks else instance


def _taken_as_ours(owner: str, name: str) -> str:
    return (
        f"{owner}.{name} is taken as heurkit's setting. If that is meant, put "
        f'__overrides__ = ["{name}"] in the class; if not, __hides__ = ["{name}"].'
    )


def _blames(error: InputError, name: str) -> bool:
    return bool(re.search(rf"^{name}\b|\bproblem\.{name}\b", str(error)))


def _is_plainly_ours(value: Any) -> bool:
    """Whether a value is one of our tables or a web address, which no subclass has by chance."""
    items = value if isinstance(value, list | tuple) else [value]
    return any(isinstance(one, Settings) or "://" in str(one) for one in items)
