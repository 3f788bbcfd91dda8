"""From a document's tables to checked components."""

import contextlib
import reprlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from heurkit._base.errors import suggest
from heurkit._config.config import PLAIN_TABLES, TABLES, Config
from heurkit._config.document import Document
from heurkit._config.registry import installed
from heurkit._interfaces.component import Component
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.roles import Neighborhood
from heurkit._interfaces.settings import (
    SettingError,
    Settings,
    build,
    fields_of,
    paths_in,
    rivals,
    setting,
    to_table,
)

_MAX_NEIGHBORHOODS = 16


@attrs.frozen
class _Top(Settings):
    seed: int = setting(1, "The seed of every generator in the run.", minimum=0)


@attrs.frozen
class Changed:
    """A table with some keys changed, as a comparison's instance changes `[problem]`."""

    table: Any
    changes: Mapping[str, Any]


def resolve(document: Document) -> Config:
    """Check a document, fill its gaps from the problem's recipe and apply its overrides."""
    try:
        return _resolve(document)
    except SettingError as error:
        raise document.error(error.key, error.cause) from None


def _resolve(document: Document) -> Config:
    for name in (*document.tables, *(key.partition(".")[0] for key in document.overrides)):
        if name not in TABLES:
            known = (*TABLES, "compare", "variants")
            raise SettingError(str(name), f"unknown key; {suggest(str(name), known)}")
    if "problem" not in document.tables:
        raise SettingError("problem", "is required: add a [problem] table with kind and instance")
    problem = _table("problem", document.tables["problem"], document)
    tables = {"engine": {}, **problem.recipe(), **document.tables}
    for name in TABLES[2:]:
        if name not in tables and name not in document.overrides:
            raise SettingError(name, f"is required, since {problem.kind!r} has no recipe for it")
    seed = document.overrides.get("seed", tables.get("seed", 1))
    return Config(
        seed=_Top(seed=seed).seed,
        problem=problem,
        neighborhoods=_neighborhoods(tables.get("neighborhoods"), problem, document),
        **{name: _table(name, tables.get(name), document) for name in TABLES[3:]},
    )


def _neighborhoods(tables: Any, problem: Problem, document: Document) -> tuple[Neighborhood, ...]:
    tables = document.overrides.get("neighborhoods", tables)
    if not isinstance(tables, list | tuple) or not 1 <= len(tables) <= _MAX_NEIGHBORHOODS:
        cause = f"must be a list of 1 to {_MAX_NEIGHBORHOODS} tables, each headed [[neighborhoods]]"
        raise SettingError("neighborhoods", cause)
    neighborhoods, names = [], set()
    for number, table in enumerate(tables, 1):
        kind = table.get("kind") if isinstance(table, Mapping) else getattr(table, "kind", None)
        aliases = f"neighborhoods.{number}", f"neighborhoods.{kind}"
        names |= set(aliases)
        neighborhood = _table("neighborhoods", table, document, *aliases)
        if neighborhood.encoding != problem.encoding:
            raise SettingError(
                aliases[0],
                f"{neighborhood.kind!r} works on the {neighborhood.encoding} encoding, but "
                f"{problem.kind!r} has the {problem.encoding} encoding",
            )
        neighborhoods.append(neighborhood)
    for key in document.overrides:
        if key.startswith("neighborhoods.") and key.rpartition(".")[0] not in names:
            options = ", ".join(f"{name}.KEY" for name in sorted(names))
            raise SettingError(key, f"name a neighborhood by kind or number: {options}")
    if not any(neighborhood.weight for neighborhood in neighborhoods):
        raise SettingError("neighborhoods", "at least one needs a weight above 0")
    return tuple(neighborhoods)


def _table(name: str, table: Any, document: Document, *aliases: str) -> Any:
    """The object that a table stands for, after the overrides that are addressed to it."""
    prefixes = [f"{alias}." for alias in aliases or [name]]
    changes = {
        key.removeprefix(prefix): value
        for key, value in document.overrides.items()
        for prefix in prefixes
        if key.startswith(prefix)
    }
    if not aliases:
        table = document.overrides.get(name, table)
    with _within(prefixes[0][:-1]):
        layers = [table.changes, changes] if isinstance(table, Changed) else [changes]
        cls, keys = _class_and_keys(name, table.table if isinstance(table, Changed) else table)
        if name not in PLAIN_TABLES:
            cls, keys = _with_kind(name, cls, keys, layers, document)
        for layer in layers:
            for key, value in layer.items():
                replaced = rivals(cls, key.partition(".")[0]) - layer.keys()
                keys = {old: keys[old] for old in keys if old not in replaced}
                keys = _assign(keys, key.split("."), value)
        if name not in PLAIN_TABLES:
            keys.pop("kind", None)
        return _with_paths(build(cls, keys), changes, document)


def _class_and_keys(name: str, table: Any) -> tuple[Any, dict[str, Any]]:
    """The class, where it is known without a `kind`, and the keys."""
    if isinstance(table, Component) and name in table.tables:
        return type(table), {key: getattr(table, key) for key in to_table(table)}
    if isinstance(table, Mapping):
        return PLAIN_TABLES.get(name), dict(table)
    raise SettingError("", f"must be a table of keys, not {reprlib.repr(table)}")


def _with_kind(
    name: str,
    cls: Any,
    keys: dict[str, Any],
    layers: Sequence[Mapping[str, Any]],
    document: Document,
) -> tuple[Any, dict[str, Any]]:
    """Look up the class. When a layer changes the kind, the old kind's own keys go."""
    changes = {key: value for layer in layers for key, value in layer.items()}
    if "kind" in changes and changes["kind"] != keys.get("kind"):
        cls = installed().find(name, changes["kind"])
        known = {field.name for field, _ in fields_of(cls)}
        return cls, {key: value for key, value in keys.items() if key in known}
    kind, instance = keys.get("kind"), changes.get("instance", keys.get("instance"))
    if not cls and kind is None and name == "problem" and isinstance(instance, str | Path):
        kind = _claimant(document.folder / instance)
    return cls or installed().find(name, kind), keys


def _claimant(path: Path) -> str | None:
    """The kind of problem that is surest that `path` is its instance."""
    claims = {kind: problem.claim(path) for kind, problem in installed().kinds("problem").items()}
    return max(claims, key=lambda kind: claims[kind]) if any(claims.values()) else None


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
    for key in paths.keys() & changes.keys():  # a name typed for a file beside the other inputs
        folders = [Path(), document.folder, *(path.parent for path in anchored.values())]
        places = (folder / paths[key] for folder in folders)
        anchored[key] = next((place for place in places if _exists(place)), paths[key])
    return attrs.evolve(settings, **anchored) if anchored else settings


def _exists(path: Path) -> bool:
    with contextlib.suppress(OSError):
        return path.exists()
    return False


@contextlib.contextmanager
def _within(table: str) -> Iterator[None]:
    try:
        yield
    except SettingError as error:
        raise error.within(table) from None
