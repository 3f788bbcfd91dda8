"""Resolves a document into a config of checked components."""

from collections.abc import Mapping
from typing import Any

import attrs

from heurkit._base.errors import suggest
from heurkit._config.building import build_table, within
from heurkit._config.config import TABLES, Config
from heurkit._config.document import STUDY_TABLES, Document
from heurkit._interfaces.component import Component, component_tree
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.roles import Constraint, Neighborhood
from heurkit._interfaces.settings import SettingError, Settings, setting

_MAX_LISTED = 16
_SINGLE_TABLES = TABLES[TABLES.index("acceptance") :]


@attrs.frozen
class _Top(Settings):
    seed: int = setting(1, "The seed of every generator in the run.", minimum=0)


def resolve(document: Document) -> Config:
    """Check a document, fill its gaps from the problem's recipe and apply its overrides."""
    try:
        return _resolve(document)
    except SettingError as error:
        raise document.error(error.key, error.cause) from None


def _resolve(document: Document) -> Config:
    for name in (*document.tables, *(key.partition(".")[0] for key in document.overrides)):
        if name not in (*TABLES, "tune"):  # a config that can be tuned runs as it is, too
            known = (*TABLES, *STUDY_TABLES)
            raise SettingError(str(name), f"unknown key; {suggest(str(name), known)}")
    if "problem" not in document.tables:
        raise SettingError("problem", "is required: add a [problem] table with kind and instance")
    problem = _table("problem", document.tables["problem"], document)
    former = problem.former_recipes()[: document.recipe_age] if document.recipe_age else ()
    tables = {"engine": {}, **(former[-1] if former else problem.recipe()), **document.tables}
    for name in ("neighborhoods", *_SINGLE_TABLES):
        if name not in tables and name not in document.overrides:
            raise SettingError(name, f"is required, since {problem.kind!r} has no recipe for it")
    seed = document.overrides.get("seed", tables.get("seed", 1))
    return Config(
        seed=_Top(seed=seed).seed,
        problem=problem,
        constraints=_constraints(tables.get("constraints", []), problem, document),
        neighborhoods=_neighborhoods(tables.get("neighborhoods"), problem, document),
        **{name: _table(name, tables.get(name), document) for name in _SINGLE_TABLES},
    )


def _neighborhoods(tables: Any, problem: Problem, document: Document) -> tuple[Neighborhood, ...]:
    tables = document.overrides.get("neighborhoods", tables)
    neighborhoods = _listed("neighborhoods", tables, 1, problem, document)
    if not any(neighborhood.weight for neighborhood in neighborhoods):
        raise SettingError("neighborhoods", "at least one needs a weight above 0")
    return neighborhoods


def _constraints(tables: Any, problem: Problem, document: Document) -> tuple[Constraint, ...]:
    """The constraints. `--set constraints.KIND.KEY` adds one of that kind, if none is listed."""
    tables = document.overrides.get("constraints", tables)
    if isinstance(tables, list | tuple):
        paths = (key.split(".") for key in document.overrides)
        named = dict.fromkeys(path[1] for path in paths if path[0] == "constraints" and path[2:])
        listed = [_kind_of(table) for table in tables]
        added = (kind for kind in named if kind not in listed and not kind.isdecimal())
        tables = [*tables, *({"kind": kind} for kind in added)]
    return _listed("constraints", tables, 0, problem, document)


def _listed(
    name: str, tables: Any, least: int, problem: Problem, document: Document
) -> tuple[Any, ...]:
    """The components under `[[name]]`, which `--set` addresses by kind or by number."""
    if not isinstance(tables, list | tuple) or not least <= len(tables) <= _MAX_LISTED:
        cause = f"must be a list of {least} to {_MAX_LISTED} tables, each headed [[{name}]]"
        raise SettingError(name, cause)
    components, names = [], set()
    for number, table in enumerate(tables, 1):
        aliases = f"{name}.{number}", f"{name}.{_kind_of(table)}"
        names |= set(aliases)
        components.append(_table(name, table, document, *aliases))
        with within(aliases[0]):
            _require_encoding(components[-1], problem)
    for key in document.overrides:
        if key.startswith(f"{name}.") and not key.startswith(tuple(f"{one}." for one in names)):
            options = ", ".join(f"{one}.KEY" for one in sorted(names)) or f"{name}.KIND.KEY"
            advice = (
                f"name a {name.removesuffix('s')} that is listed, by kind or number, and its key"
            )
            raise SettingError(key, f"{advice}: {options}. For another, list it under [[{name}]]")
    return tuple(components)


def _kind_of(table: Any) -> Any:
    return table.get("kind") if isinstance(table, Mapping) else getattr(table, "kind", None)


def _require_encoding(component: Component, problem: Problem) -> None:
    for member in component_tree(component):
        encoding = member.encoding if isinstance(member, Neighborhood | Constraint) else None
        if encoding not in (None, problem.encoding):
            raise SettingError(
                "",
                f"{member.kind!r} works on the {encoding} encoding, but {problem.kind!r} has the "
                f"{problem.encoding} encoding",
            )


def _table(name: str, table: Any, document: Document, *aliases: str) -> Any:
    """Build the object for a table, with the overrides that address it."""
    prefixes = [f"{alias}." for alias in aliases or [name]]
    changes = {
        key.removeprefix(prefix): value
        for key, value in document.overrides.items()
        for prefix in prefixes
        if key.startswith(prefix)
    }
    if not aliases:
        table = document.overrides.get(name, table)
    used = (one for one in prefixes if any(key.startswith(one) for key in document.overrides))
    with within(next(used, prefixes[0])[:-1]):
        return build_table(name, table, changes, document)
