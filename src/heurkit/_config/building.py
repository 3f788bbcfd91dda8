"""Builds the object for one config table, with its overrides applied."""

import contextlib
import difflib
import inspect
import reprlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_origin

import attrs

from heurkit._base.namesakes import OWN, get_field, namesakes_of
from heurkit._config.config import PLAIN_TABLES
from heurkit._config.document import Document, key_path
from heurkit._config.registry import installed
from heurkit._interfaces.component import Component, label
from heurkit._interfaces.settings import (
    SettingError,
    Settings,
    build,
    exclusive_keys,
    fields_of,
    paths_in,
    to_table,
)
from heurkit._interfaces.type_hints import choices_of, classes_in

T = TypeVar("T", bound=Settings)


@attrs.frozen
class OverriddenTable:
    """A table with some keys changed, as a comparison's instance changes `[problem]`."""

    table: Any
    changes: Mapping[str, Any]


def build_table(name: str, table: Any, changes: Mapping[str, Any], document: Document) -> Any:
    """Build the object for the config table `name`."""
    layers = [table.changes, changes] if isinstance(table, OverriddenTable) else [changes]
    cls, keys = _class_and_keys(name, table.table if isinstance(table, OverriddenTable) else table)
    is_claimed = name == "problem" and not (cls or any("kind" in one for one in (keys, *layers)))
    if name not in PLAIN_TABLES:
        cls, keys = _with_kind(name, cls, keys, layers, document)
    found = _instantiate(name, cls, dict(keys), layers, document)
    if is_claimed and (kind := found.better_kind()):
        return _instantiate(name, installed().find(name, kind), keys, layers, document)
    return found


def read_table(cls: type[T], name: str, document: Document) -> T:
    """The settings in a table that is no part of a run, such as `[compare]`."""
    table = document.tables.get(name, {})
    if not isinstance(table, Mapping):
        raise document.error(name, "must be a table")
    changes = document.under(name)
    try:
        settings: T = _with_paths(build(cls, {**table, **changes}), changes, document)
    except SettingError as error:
        raise document.error(f"{name}.{error.key}", error.cause) from None
    return settings


@contextlib.contextmanager
def within(table: str) -> Iterator[None]:
    try:
        yield
    except SettingError as error:
        raise error.within(table) from None


def _instantiate(
    name: str,
    cls: Any,
    keys: dict[str, Any],
    layers: Sequence[Mapping[str, Any]],
    document: Document,
) -> Any:
    """An instance of `cls`. Dotted keys of a nested component are passed on to it."""
    holders = {field.name: field for field, annotation in fields_of(cls) if _role_in(annotation)}
    passed_on: dict[str, dict[str, Any]] = {key: {} for key in holders}
    for layer in layers:
        for key, value in layer.items():
            head, _, rest = key.partition(".")
            replaced = exclusive_keys(cls, head) - layer.keys()
            keys = {old: keys[old] for old in keys if old not in replaced}
            if rest and head in holders:
                passed_on[head][rest] = value
                keys.setdefault(head, _default_table(holders[head]))
            else:
                keys = _assign(keys, key_path(key), value)
    for field, annotation in fields_of(cls):
        if field.name in keys and (role := _role_in(annotation)):
            with within(field.name):
                keys[field.name] = _build_children(
                    name, role, keys[field.name], passed_on[field.name], document
                )
    if name not in PLAIN_TABLES:
        keys.pop("kind", None)
    for key in keys:
        if advice := _advice_on_nested(cls, str(key)):
            raise SettingError(key, f"unknown key; {advice}")
    return _with_paths(build(cls, keys), layers[-1], document)


def _advice_on_nested(cls: type, key: str) -> str:
    """Where a key belongs that only the tables within `cls` have, unless it looks mistyped."""
    own = {field.name: annotation for field, annotation in fields_of(cls)}
    if key in own or hasattr(cls, key) or difflib.get_close_matches(key, own, cutoff=0.85):
        return ""
    forms = []
    for name, annotation in own.items():
        for choice in choices_of(annotation):
            tables = (one for one in classes_in(choice) if issubclass(one, Settings))
            if any(field.name == key for one in tables for field, _ in fields_of(one)):
                table = f"{{ {key} = ... }}"
                forms.append(f"{name} = {f'[{table}]' if get_origin(choice) is list else table}")
    return f"it belongs in a nested table, as in {' or '.join(forms)}" if forms else ""


def _role_in(annotation: Any) -> type[Component] | None:
    return next((cls for cls in classes_in(annotation) if issubclass(cls, Component)), None)


def _default_table(field: Any) -> Any:
    return field.default if isinstance(field.default, Component) else {}


def _build_children(
    name: str, role: type[Component], value: Any, changes: Mapping[str, Any], document: Document
) -> Any:
    """Build the components that are nested in one setting of the table `name`."""
    if isinstance(value, list | tuple):
        for key in changes:
            raise SettingError(key, "a list of components is changed as a whole")
        return [_build_children(name, role, item, {}, document) for item in value]
    if not (isinstance(value, Mapping) or (changes and isinstance(value, Component))):
        return value
    if isinstance(value, Component) and "kind" in changes:
        value = _keys_of(value) | {"kind": None}  # look the new kind up in the parent's table
    tables = (value if isinstance(value, Component) else role).tables
    name = name if name in tables else tables[0]
    if isinstance(value, Component) or inspect.isabstract(role):
        return build_table(name, value, changes, document)
    if {**value, **changes}.get("kind", role.kind) == role.kind:  # it need not be installed
        return _instantiate(name, role, dict(value), [changes], document)
    return build_table(name, value, changes, document)


def _class_and_keys(name: str, table: Any) -> tuple[Any, dict[str, Any]]:
    if isinstance(table, Component) and name in table.tables:
        return type(table), _keys_of(table)
    if isinstance(table, Mapping):
        return PLAIN_TABLES.get(name), dict(table)
    if isinstance(table, Component):
        raise SettingError("", f"{label(table)} belongs in [{table.tables[0]}]")
    if isinstance(table, type):
        raise SettingError("", f"is a class; pass an instance, as in {table.__name__}()")
    raise SettingError("", f"must be a table of keys, not {reprlib.repr(table)}")


def _keys_of(component: Component) -> dict[str, Any]:
    return {key: get_field(component, key) for key in to_table(component)}


def _with_kind(
    name: str,
    cls: Any,
    keys: dict[str, Any],
    layers: Sequence[Mapping[str, Any]],
    document: Document,
) -> tuple[Any, dict[str, Any]]:
    """Look up the class. If an override changes the kind, drop the keys that the new one lacks."""
    changes = {key: value for layer in layers for key, value in layer.items()}
    if "kind" in changes and changes["kind"] != keys.get("kind"):
        cls = installed().find(name, changes["kind"])
        known = {field.name for field, _ in fields_of(cls)}
        known -= {key for key, pair in namesakes_of(cls).items() if pair.field == OWN}
        return cls, {key: value for key, value in keys.items() if key in known}
    kind, instance = keys.get("kind"), changes.get("instance", keys.get("instance"))
    if not cls and kind is None and name == "problem" and instance is not None:
        is_file = isinstance(instance, str | Path)
        kind = _detect_kind(document.folder / instance) if is_file else _first_to_take(instance)
    return cls or installed().find(name, kind), keys


def _detect_kind(path: Path) -> str | None:
    """The kind of problem that claims the file with the most confidence."""
    claims = {kind: problem.claim(path) for kind, problem in installed().kinds("problem").items()}
    return max(claims, key=lambda kind: claims[kind]) if any(claims.values()) else None


def _first_to_take(instance: object) -> str:
    """The first kind of problem whose `instance` setting takes this object."""
    for kind, problem in installed().kinds("problem").items():
        with contextlib.suppress(SettingError):
            build(problem, {"instance": instance})
            return kind
    cause = f"no installed problem takes a {type(instance).__name__}; give the name of a file"
    raise SettingError("instance", cause)


def _assign(table: Any, keys: list[str], value: Any) -> dict[str, Any]:
    """A copy of `table` with `value` under a path of keys."""
    if isinstance(table, Settings):
        table = to_table(table)
    own = dict(table) if isinstance(table, Mapping) else {}
    first, *rest = keys[:3]
    return own | {first: _assign(own.get(first), rest, value) if rest else value}


def _with_paths(settings: Any, changes: Mapping[str, Any], document: Document) -> Any:
    """Anchor relative paths: to the file that holds them, or to the working folder for `--set`."""
    paths = dict(paths_in(settings))
    anchored = {key: document.folder / path for key, path in paths.items() if key not in changes}
    for key in paths.keys() & changes.keys():  # also look beside the other inputs
        folders = [Path(), document.folder, *(path.parent for path in anchored.values())]
        places = (folder / paths[key] for folder in folders)
        anchored[key] = next((place for place in places if _exists(place)), paths[key])
    return attrs.evolve(settings, **anchored) if anchored else settings


def _exists(path: Path) -> bool:
    with contextlib.suppress(OSError):
        return path.exists()
    return False
