"""Tables in which a row holds a whole shipment, under titles like "Pickup lat" and "Delivery lat".

Such a row is read twice, once for each end. The columns that say the same of the two ends are
joined into one, so that the later stages see a table with a row for each stop.
"""

from collections import Counter
from typing import TypeAlias

import attrs

from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.text import words_in
from heurkit_routing_io._settings import OF_EACH_END, PLACE_ROLES
from heurkit_routing_io._tables.cells.words import is_blank
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.direction import direction_in, may_give_direction
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import amounts_in, holds_positions, inferred_type
from heurkit_routing_io._tables.columns.loads import load_columns
from heurkit_routing_io._tables.columns.mapping import ColumnMapping
from heurkit_routing_io._tables.columns.titles import (
    TIMED,
    Title,
    identifier_rank,
    read_end_title,
    read_title,
)
from heurkit_routing_io._tables.files.rows import Row

ENDS = "pickup", "delivery"
OTHER_END = {"pickup": "delivery", "delivery": "pickup"}
_Groups: TypeAlias = dict[tuple[object, ...], dict[str, Column]]


@attrs.frozen(eq=False)
class EndsColumn(Column):
    """The columns of one role: the pickup's, the delivery's, and under "" that of any stop."""

    by_end: dict[str, Column] = attrs.field(kw_only=True)

    @property
    def parts(self) -> list[Column]:
        return list(self.by_end.values())

    def label_in(self, row: Row) -> str:
        return (self._part(row) or self).label

    def written(self, row: Row) -> str:
        return part.written(row) if (part := self._part(row)) else ""

    def _part(self, row: Row) -> Column | None:
        ends = (row.end, "") if row.end else ("", *reversed(ENDS))
        parts = [self.by_end[end] for end in ends if end in self.by_end]
        return next(
            (one for one in parts if not is_blank(one.of(row))), parts[0] if parts else None
        )


def split_shipments(rows: list[Row], context: TableContext) -> list[Row]:
    """Give each shipment two rows, here and in the body, if the table has places for both ends."""
    groups = _groups(context)
    places = [
        group for (role, *_), group in groups.items() if role in PLACE_ROLES and _is_pair(group)
    ]
    plain = [group[""] for group in places if "" in group]
    if not (places and context.body) or (plain and len(plain[0].cells) == len(context.body)):
        return rows
    by_end = {end: [group[end] for group in places] for end in ENDS}
    first = context.body[0]

    def split(row: Row) -> list[Row]:
        pickup, delivery = ([one.of(row) for one in by_end[end]] for end in ENDS)
        is_whole = not any(all(map(is_blank, place)) for place in (pickup, delivery))
        is_depot = pickup == delivery and (row is first or "depot" in words_in(" ".join(row.cells)))
        return [row._replace(end=end) for end in ENDS] if is_whole and not is_depot else [row]

    rows = [one for row in rows for one in split(row)]
    context.body = [one for row in context.body for one in split(row)]
    _join(groups, context)
    _find_incomplete(by_end, context)
    return rows


def _groups(context: TableContext) -> _Groups:
    """The columns that belong together, by what they hold and then by their end."""
    mapping, seen = context.mapping, Counter[object]()
    groups: _Groups = {}
    named = {one: role for role, columns in mapping.chosen.items() for one in columns}
    if any(len(mapping.chosen.get(role, ())) == 1 for role in PLACE_ROLES):
        return groups  # the settings have chosen one place
    shared = {*mapping.all_roles(), *load_columns(context)}
    for column in (one for one in context.columns if one not in shared):
        end, title = _end_and_title(column)
        role = named.get(column, title.role)
        listed = mapping.chosen.get(role or "", []) if column in named else []
        key: tuple[object, ...] = role, title.ordinal, title.days, column in named
        if role not in (*OF_EACH_END, *TIMED, "date"):
            key = (*key, title.stem) if end and title.words and column not in named else ()
        elif len(listed) in (2, 3) and not any(_end_and_title(one)[0] for one in listed):
            end, key = (*ENDS, "")[listed.index(column)], (role,)
        if key:
            seen[key, end] += 1
            groups.setdefault((*key, seen[key, end]), {})[end] = column
    return {
        key: group
        for key, group in groups.items()
        if _is_pair(group) or (key[0] != "date" and group.keys() != {""})
    }


def _is_pair(group: dict[str, Column]) -> bool:
    return group.keys() >= set(ENDS)


def _end_and_title(column: Column) -> tuple[str, Title]:
    """A column's end and its title without it. "Pickup from" may hold a time or a name."""
    end, title = read_end_title(column.label)
    if not end or identifier_rank(column.title) is not None:
        return "", column.title
    is_text = column.cells and not (inferred_type(column) or amounts_in(column))
    if holds_positions(attrs.evolve(column, title=title)):
        title = title._replace(role="position")
    elif title.stem in ("", "from", "to") and is_text:
        title = read_title("name")._replace(role="name", is_sure=False)
    elif title.role in ("id", "position"):
        title = title._replace(role="name", is_sure=False)
    elif title.role in TIMED and inferred_type(column):
        title = title._replace(is_sure=True)
    return end, title._replace(unit=title.unit or column.title.unit)


def _join(groups: _Groups, context: TableContext) -> None:
    """Put one column in the place of each group, in the table and among those that are named."""
    joined: dict[Column, Column] = {}
    for (role, *_), group in groups.items():
        by_end = {end: group[end] for end in (*ENDS, "") if end in group}
        first = next(iter(by_end.values()))
        synonyms = {k: v for part in by_end.values() for k, v in part.synonyms.items()}
        title = _end_and_title(first)[1]
        if role == "service" and len({_end_and_title(one)[1].unit for one in group.values()}) > 1:
            context.ask(first, "must have the same unit in its title as the other service times")
        column = EndsColumn(
            first.index, first.label, title, [], first.heading, synonyms, by_end=by_end
        )
        joined |= dict.fromkeys(by_end.values(), column)

    def replaced(columns: list[Column]) -> list[Column]:
        return list(dict.fromkeys(joined.get(column, column) for column in columns))

    context.columns = replaced(context.columns)
    for one in context.columns:
        one.refill(context.body)
    chosen = {role: replaced(columns) for role, columns in context.mapping.chosen.items()}
    context.mapping = ColumnMapping(chosen=chosen, fields=context.mapping.fields)


def _find_incomplete(places: dict[str, list[Column]], context: TableContext) -> None:
    """Find the rows that have one end, and no type that makes ordinary stops of them."""
    kinds = [one for one in context.unread() if one.is_about("kind") or may_give_direction(one)]
    types = context.mapping.chosen.get("type") or kinds
    for row in (row for row in context.body if not row.end):
        has = [end for end in ENDS if not all(is_blank(one.of(row)) for one in places[end])]
        if len(has) == 1 and not any(direction_in(one, one.of(row)) == has[0] for one in types):
            lacks = OTHER_END[has[0]]
            context.mapping.incomplete[row.number] = (
                f"the shipment has no {lacks}, as {quoted(places[lacks][0].label)} is empty. For "
                f'an ordinary stop, write "{has[0]}" in a column titled type'
            )


def map_names_of_ends(context: TableContext) -> None:
    """Name each end by its own column, and note the times that hold for both ends."""
    mapping = context.mapping
    names = [c for c in context.columns if isinstance(c, EndsColumn) and c.title.role == "name"]
    names.sort(key=lambda one: one.is_about("address"))
    if names and "name" not in mapping.chosen:
        mapping.single = {"id": names[0]} | mapping.single | {"name": names[0]}
    shared = [p for one in mapping.timed for p in one.parts if not _end_and_title(p)[0]]
    if titles := [
        quoted(one.label) for one in shared if any(one.of(r) for r in context.body if r.end)
    ]:
        context.note(
            f"{some(titles)} holds for each end of a shipment that has no hours of its own."
        )
