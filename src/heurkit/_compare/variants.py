"""The variants of a comparison, and their parameter sweeps."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import attrs

from heurkit._config.config import TABLES
from heurkit._config.document import (
    STUDY_TABLES,
    Document,
    flattened,
    format_value,
    key_path,
    merge_overrides,
)

_EXAMPLE = 'one setting and a list of its values, as in "pressure.ratio" = [0.5, 0.9, 0.99]'


class Sweep(NamedTuple):
    key: str
    values: list[Any]


class SweepPoint(NamedTuple):
    curve: str
    key: str
    value: Any


@attrs.frozen
class Variant:
    name: str
    tables: Mapping[str, Any]
    """Tables that replace the config's."""
    changes: Mapping[str, Any]
    """Overrides by dotted key, applied after those that all variants share."""
    sweep: Sweep | None = None
    point: SweepPoint | None = None
    varied: frozenset[str] = frozenset()
    """The keys of `changes` that a sweep or a tuning set."""

    @property
    def curve(self) -> str:
        """The name in the config, which the values of a sweep share."""
        return self.point.curve if self.point else self.name

    def changed(self, name: str, changes: Mapping[str, Any]) -> "Variant":
        """A copy with further overrides, and without a sweep."""
        merged = merge_overrides(self.changes, changes)
        return Variant(name, self.tables, merged, varied=self.varied.union(changes))

    def points(self) -> Iterator["Variant"]:
        """A variant for each value of the sweep, or this one if it has none."""
        if not self.sweep:
            yield self
            return
        key, values = self.sweep
        for value in values:
            name = f"{self.name} {key_path(key)[-1]}={format_value(value)}"
            point = SweepPoint(self.name, key, value)
            yield attrs.evolve(self.changed(name, {key: value}), point=point)


def read_variants(document: Document) -> list[Variant]:
    tables = document.tables.get("variants", {"default": {}})
    if not (isinstance(tables, Mapping) and tables):
        raise document.error("variants", "needs a table for each variant, such as [variants.ca]")
    prefixes = tuple(f"variants.{name}." for name in tables)
    for key in document.overrides:
        if key.startswith("variants") and not key.startswith(prefixes):
            cause = f"write variants.NAME.table.key, with one of {', '.join(tables)}"
            raise document.error(key, cause)
    return [_variant(name, table, document) for name, table in tables.items()]


def require_setting(key: str) -> None:
    """Refuse, with a `ValueError`, a dotted key that a sweep or a tuning cannot vary."""
    if key.partition(".")[0] in ("seed", *STUDY_TABLES):
        tables = ", ".join(table for table in TABLES if table != "seed")
        raise ValueError(f"{key} cannot be varied; name a key of {tables}")


def _variant(name: str, table: Any, document: Document) -> Variant:
    place = f"variants.{name}"
    if not isinstance(table, Mapping) or "seed" in table:
        cause = "must be a table of tables, without seed: every variant gets the same seeds"
        raise document.error(place, cause)
    if "tune" in table:
        raise document.error(f"{place}.tune", "all variants share the one [tune] table")
    tables, changes = dict(table), document.under(place)
    sweep = changes.pop("sweep", tables.pop("sweep", None))
    if given := document.under(f"{place}.sweep"):
        sweep, changes = given, {k: v for k, v in changes.items() if not k.startswith("sweep.")}
    try:
        return Variant(name, tables, changes, None if sweep is None else _sweep(sweep))
    except ValueError as error:
        raise document.error(f"{place}.sweep", str(error)) from None


def _sweep(table: Any) -> Sweep:
    match list(flattened(table).items()) if isinstance(table, Mapping) else None:
        case [(key, [_, *_] as values)]:
            require_setting(key)
            if twice := [one for index, one in enumerate(values) if one in values[:index]]:
                raise ValueError(f"{format_value(twice[0])} is listed twice")
            return Sweep(key, list(values))
    raise ValueError(f"must hold {_EXAMPLE}")
