"""From a document's tables to checked components."""

from collections.abc import Mapping
from typing import Any

import attrs

from heurkit._base.errors import suggest
from heurkit._config.building import built, within
from heurkit._config.config import TABLES, Config
from heurkit._config.document import Document
from heurkit._interfaces.component import family
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.roles import Neighborhood
from heurkit._interfaces.settings import (
    SettingError,
    Settings,
    setting,
)

_MAX_NEIGHBORHOODS = 16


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
        for member in family(neighborhood):
            if isinstance(member, Neighborhood) and member.encoding != problem.encoding:
                raise SettingError(
                    aliases[0],
                    f"{member.kind!r} works on the {member.encoding} encoding, but "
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
    with within(prefixes[0][:-1]):
        return built(name, table, changes, document)
