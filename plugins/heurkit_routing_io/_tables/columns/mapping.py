"""Maps columns to roles: first those that the user names, then by sure titles, then likely ones."""

import functools
import itertools
import re
from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

import attrs

from heurkit import InputError
from heurkit_routing._model.attributes import Attribute
from heurkit_routing._model.faults import quoted
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.cells.words import is_blank
from heurkit_routing_io._tables.columns.header import Column, both_give, columns_labeled
from heurkit_routing_io._tables.columns.inference import (
    holds_clock_ranges,
    holds_positions,
    holds_priorities,
    inferred_type,
)
from heurkit_routing_io._tables.columns.titles import TIMED, identifier_rank
from heurkit_routing_io._tables.files.rows import Row
from heurkit_routing_io._tables.questions import Answer, Question, refusal

Pair: TypeAlias = tuple[Column | None, Column | None]

_LOCATIONS = ("lat", "lon"), ("x", "y"), ("position",)
_A_DATE = re.compile(r"\d{4}-\d\d?-\d|\d[./]\d\d?[./]\d\d|[a-z,] 20\d\d\b")


class Field(NamedTuple):
    """An attribute that is read by its declaration alone, and its columns."""

    declared: Attribute
    columns: list[Column]


class ShipmentEnd(NamedTuple):
    type: str
    shipment: str


@attrs.define
class ColumnMapping:
    """The columns of a table, by the role that each plays."""

    single: dict[str, Column] = attrs.Factory(dict)
    """The column of each role that takes one. An identifier column may later replace `id`."""
    identifiers: list[Column] = attrs.Factory(list)
    """Columns such as "Order no", which can tell apart rows of one name."""
    window_lists: list[Column] = attrs.Factory(list)
    """Columns that hold whole windows."""
    window_pairs: list[Pair] = attrs.Factory(list)
    """Columns that hold when a window opens and closes."""
    attributes: dict[str, list[Column]] = attrs.Factory(dict)
    """The columns of the other attributes, and of drivers. These do not make a row a stop."""
    fields: dict[str, Field] = attrs.Factory(dict)
    """By name. They are apart from `attributes`, since a plugin's may be called as a role is."""
    ends: dict[tuple[int, str], ShipmentEnd] = attrs.Factory(dict)
    """The ends of shipments, by the `number` and the `end` of their rows."""
    incomplete: dict[int, str] = attrs.Factory(dict)
    """By number, what a row lacks to be a shipment. That is a fault unless it is a depot."""
    dimensions: int = 0
    """How many capacities the loads are for."""
    chosen: dict[str, list[Column]] = attrs.Factory(dict)
    """The columns that `problem.columns` names, by role."""

    @functools.cached_property
    def named(self) -> set[Column]:
        """Every column that `problem.columns` names, whether to read or to ignore."""
        return {column for columns in self.chosen.values() for column in columns}

    @property
    def timed(self) -> list[Column]:
        return [*self.window_lists, *filter(None, itertools.chain(*self.window_pairs))]

    @property
    def is_geographic(self) -> bool:
        return "lat" in self.single or "position" in self.single

    @property
    def axes(self) -> tuple[str, ...]:
        """The names of the coordinates, if the table has any."""
        if self.is_geographic:
            return "lat", "lon"
        return ("x", "y") if "x" in self.single else ()

    @property
    def has_dated_windows(self) -> bool:
        cells = [cell for column in self.timed for cell in column.cells]
        return bool(cells) and all(_A_DATE.search(normalized(cell)) for cell in cells)

    def roles(self) -> dict[Column, str]:
        """The role of each column that gives a stop's identity, position or times."""
        sides = (zip(pair, TIMED[1:], strict=True) for pair in self.window_pairs)
        roles = {column: side for pair in sides for column, side in pair if column}
        roles |= dict.fromkeys(self.window_lists, "windows")
        return roles | {column: role for role, column in self.single.items()}

    def columns_of_stops(self) -> list[Column]:
        """The columns in which any text makes a row a stop."""
        return [column for column, role in self.roles().items() if role != "date"]

    def all_roles(self) -> dict[Column, str]:
        return self.roles() | {one: role for role, columns in self.groups() for one in columns}

    def groups(self) -> list[tuple[str, list[Column]]]:
        """The columns of the `attributes` and of the `fields`, with their roles."""
        fields = ((name, field.columns) for name, field in self.fields.items())
        return [*self.attributes.items(), *fields]


def map_columns(
    columns: list[Column], body: list[Row], mapping: ColumnMapping, has_matrix: bool
) -> None:
    """Add the roles of a table of places to a mapping that has only named columns and fields."""
    _Mapper(columns, body, mapping, has_matrix)


def named_columns(
    labels: Mapping[str, list[str]], setting: str, columns: list[Column]
) -> dict[str, list[Column]]:
    """The columns that a table of settings names, by role. Any role wins over `ignore`."""
    named: dict[str, list[Column]] = {}
    for role, label in [(key, title) for key in labels for title in labels[key]]:
        found = columns_labeled(label, f"{setting}.{role}", columns)
        if found[1:] and role not in (*TIMED, "ignore", "hide"):
            raise InputError(f"problem.{setting}.{role}: two columns are called {quoted(label)}")
        named[role] = named.get(role, []) + found
    taken = [column for role in named if role != "ignore" for column in named[role]]
    if twice := [column for column in taken if taken.count(column) > 1]:
        raise InputError(f"problem.{setting}: {quoted(twice[0].label)} is named twice")
    return named | {"ignore": [one for one in named.get("ignore", []) if one not in taken]}


class _Mapper:
    def __init__(
        self, columns: list[Column], body: list[Row], mapping: ColumnMapping, has_matrix: bool
    ) -> None:
        self.mapping, self.named = mapping, mapping.chosen
        taken = {*mapping.named, *mapping.all_roles()}
        self.free = [column for column in columns if column not in taken]
        self._location()
        self._times()
        self._single("service", "durations")
        self._date(body)
        self._names(has_matrix)
        self._priority()
        self._closures()

    def _titled(self, role: str, is_sure: bool, *types: str) -> list[Column]:
        """The free columns whose titles suggest `role`, and whose cells have one of `types`."""
        fitting = (c for c in self.free if (c.title.role, c.title.is_sure) == (role, is_sure))
        return [c for c in fitting if not types or inferred_type(c) in types]

    def _single(self, role: str, *types: str) -> None:
        found = self.named.get(role)
        found = found or [c for c in self._titled(role, True) if c not in self.mapping.window_lists]
        if len(found) > 1:
            raise conflict(role, found)
        found = found or self._titled(role, False, *types)
        if len(found) == 1:
            self.mapping.single[role] = found[0]

    def _location(self) -> None:
        """Map the coordinates. Of two kinds, the named one wins, or else the surer title."""
        single = self.mapping.single
        named = [roles for roles in _LOCATIONS if self.named.keys() & roles]
        sure = [roles for roles in _LOCATIONS if any(self._titled(role, True) for role in roles)]
        likely = [r for r in _LOCATIONS[:1] if all(len(self._titled(x, False)) == 1 for x in r)]
        roles = next(iter(named or sure or likely), ())
        for role in roles:
            self._single(role)
        if missing := [role for role in roles if role not in single]:
            found = next(role for role in roles if role not in missing)
            raise InputError(
                f"there is a column for {found}, but none for {missing[0]}; "
                f"name it with problem.columns.{missing[0]}"
            )
        positions = [] if roles else [c for c in self.free if holds_positions(c)]
        if len(positions) == 1:
            single["position"] = positions[0]

    def _times(self) -> None:
        """Map the windows: by the settings, else sure titles, weekday columns or likely titles."""
        found = {role: self.named.get(role, []) for role in TIMED}
        if not any(found.values()):
            found = {role: self._titled(role, True) for role in TIMED}
        if found["open"] or found["close"] or not found["windows"]:
            found |= {side: self._side(side) for side in TIMED[1:] if side not in self.named}
        weekly = [column for column in self.free if column.title.days]
        if not any(found.values()) and {"windows", "times"} & set(map(inferred_type, weekly)):
            found = {role: [c for c in weekly if c.title.role == role] for role in TIMED}
        if not any(found.values()):
            likely = self._titled("windows", False, "windows", "times")
            likely += self._titled("service", True, "windows")  # as under "Service hours"
            found["windows"] = likely if _is_one_series(likely) else []
        self.mapping.window_lists = found["windows"]
        self.mapping.window_pairs = self._pairs(found["open"], found["close"])

    def _side(self, side: str) -> list[Column]:
        sure = self._titled(side, True)
        filled = {column.title.ordinal for column in sure}
        likely = self._titled(side, False, "times", "dates", "windows")
        likely = [c for c in likely if c.title.ordinal not in filled and not c.title.days]
        return sure + (likely if _is_one_series(likely) else [])

    def _pairs(self, opens: list[Column], closes: list[Column]) -> list[Pair]:
        """Pair opening and closing columns. Several pairs must be numbered or repeated."""
        if self.named.keys() & TIMED[1:]:
            if opens and closes and len(opens) != len(closes):
                raise InputError("problem.columns.open and .close must name as many columns each")
            return list(itertools.zip_longest(opens, closes))
        pairs: list[Pair] = []
        for series in dict.fromkeys((c.title.ordinal, c.title.days) for c in (*opens, *closes)):
            sides = [
                [c for c in side if (c.title.ordinal, c.title.days) == series]
                for side in (opens, closes)
            ]
            for role, side in zip(TIMED[1:], sides, strict=True):
                if not _is_one_series(side) or len(side) > max(1, min(map(len, sides))):
                    labels = " and ".join(quoted(column.label) for column in side[:4])
                    raise InputError(
                        f"{labels} could each say when a window {role}s; number them (open 1, "
                        f"close 1, open 2, close 2), or choose with problem.columns.{role}"
                    )
            pairs += itertools.zip_longest(sides[0], sides[1])
        return pairs

    def _date(self, body: list[Row]) -> None:
        """Map the date column, unless every row has a window that carries its own date."""
        if "date" in self.named or not self.mapping.has_dated_windows or self._needs_dates(body):
            self._single("date", "dates")

    def _needs_dates(self, body: list[Row]) -> bool:
        dates, timed = self._titled("date", False, "dates"), self.mapping.timed
        dated = (row for column in dates for row in body if not is_blank(column.of(row)))
        return any(all(is_blank(column.of(row)) for column in timed) for row in dated)

    def _priority(self) -> None:
        found = self.named.get("priority") or list(filter(holds_priorities, self.free))
        if len(found) == 1:
            self.mapping.attributes["priority"] = found

    def _closures(self) -> None:
        """Map the hours at which a stop is shut, if the title says just that."""
        taken = self.mapping.all_roles()
        titled = (c for c in self.free if c not in taken and c.is_about("ban"))
        found = [c for c in titled if holds_clock_ranges(c)]
        if found := self.named.get("closed") or found:
            self.mapping.attributes["closed"] = found

    def _names(self, has_matrix: bool) -> None:
        mapping = self.mapping
        keys = sorted(self._titled("id", True), key=lambda column: column.title.rank)
        keys = [c for c in keys if has_matrix or c is not mapping.single.get("position")]
        chosen = self.named.get("id") or self.named.get("name")
        if not chosen and len(keys) > 1 and keys[0].title.rank == keys[1].title.rank:
            raise InputError(f"{both_give(keys, 'name')}; rename one")
        taken = mapping.roles()
        ranks = {c: rank for c in self.free if (rank := identifier_rank(c.title)) is not None}
        ranks = {c: rank for c, rank in ranks.items() if c not in taken and not inferred_type(c)}
        mapping.identifiers = [] if "id" in self.named else sorted(ranks, key=ranks.__getitem__)
        names = [c for c in keys if c not in ranks] + self._titled("name", False)
        names.sort(key=lambda column: column.title.words == ["address"])
        found = {"id": chosen or keys, "name": self.named.get("name") or names}
        mapping.single = {
            role: columns[0] for role, columns in found.items() if columns
        } | mapping.single


def conflict(role: str, columns: list[Column], setting: str = "columns") -> InputError:
    answers = (Answer(f"To read {quoted(c.label)}", {(setting, role): c.label}) for c in columns)
    return refusal([Question(f"{both_give(columns, role)}.", list(answers))])


def _is_one_series(columns: list[Column]) -> bool:
    """Whether the titles are the same, but for their numbers."""
    return len({column.title.stem for column in columns}) <= 1
