"""Advice on the fields of plugins' rules, where they are given in the wrong place."""

import contextlib
import functools
from collections.abc import Collection, Iterator, Mapping
from importlib import metadata
from typing import Any

from heurkit_routing._model.attributes import Attribute
from heurkit_routing._model.entity import ExtensibleEntity


@functools.cache
def installed_fields(noun: str) -> list[tuple[str, Attribute]]:
    """Each field that an installed plugin's rule gives a stop or a vehicle, after the rule's kind.

    They are for advice alone: an input is read alike whatever is installed.
    """
    found = []
    for entry in metadata.entry_points(group="heurkit"):
        if not (entry.dist and entry.dist.name == "heurkit"):
            with contextlib.suppress(Exception, SystemExit):  # the commands report a broken plugin
                for rule in entry.load().heurkit_components():
                    found += [(rule.kind, one) for one in getattr(rule, f"{noun}_fields", ())]
    return found


def misplaced_fields(
    key: str, table: Any, model: type[ExtensibleEntity], own_keys: Collection[str]
) -> Iterator[str]:
    """Advice on each field of a plugin's rule that stands among the keys of `problem.KEY`."""
    for name in table if isinstance(table, Mapping) else ():
        if name not in own_keys and _is_field(model, name):
            kinds = (kind for kind, one in installed_fields(model.noun) if one.name == name)
            yield f"problem.{key}.{name}: {_how_to_give(key, name, next(kinds, 'KIND'))}"


def _is_field(model: type[ExtensibleEntity], name: str) -> bool:
    with contextlib.suppress(KeyError):
        return not model.declaration(name).is_derived
    return False


def _how_to_give(key: str, name: str, kind: str) -> str:
    if key == "vehicles":
        return "is a field of a plugin's rule, so it needs a column in a table of vehicles"
    return (
        "is a field of a plugin's rule, so that rule's own `columns` names its column: "
        f"--set 'constraints.{kind}.columns.{name} = \"TITLE\"'"
    )
