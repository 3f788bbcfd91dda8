"""Finds the rows that are the ends of shipments, and the column that says of which."""

from collections import defaultdict
from typing import TypeAlias

from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.stop import Stop
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._settings import PLACE_ROLES
from heurkit_routing_io._tables.cells.words import is_blank
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.direction import direction_in, may_give_direction
from heurkit_routing_io._tables.columns.fields import titled
from heurkit_routing_io._tables.columns.header import Column, RowNumbers
from heurkit_routing_io._tables.columns.inference import holds_flags
from heurkit_routing_io._tables.columns.mapping import ShipmentEnd
from heurkit_routing_io._tables.columns.two_places import ENDS, map_names_of_ends
from heurkit_routing_io._tables.files.rows import Row
from heurkit_routing_io._tables.questions import Answer

_MOST_TYPES = 12
_Groups: TypeAlias = dict[str, list[list[Row]]]
"""The rows of each value of a column, by their shape.

A "pair" is a pickup and a delivery at two places. Any other group with both types is "mixed", and
the rest are "pickup" or "delivery".
"""


def map_shipments(rows: list[Row], context: TableContext) -> None:
    """Fill in the mapping's `ends`. The rows include those that are skipped."""
    mapping = context.mapping
    ids = [*mapping.chosen.get("id", ()), *mapping.chosen.get("name", ())]
    titles = Stop.declaration("shipment").titles
    columns = mapping.chosen.get("shipment") or titled(titles, [*ids, *context.unread()])[:1]
    if whole := [row for row in rows if row.end]:
        map_names_of_ends(context)
        _map_whole_rows(whole, columns, context)
    for column in columns:
        listed = [row for row in rows if not row.end and not is_blank(column.of(row))]
        if listed and (types := _pairing_column(column, listed, context)):
            _map_pairs_of_rows(listed, column, types, context)


def _map_whole_rows(rows: list[Row], columns: list[Column], context: TableContext) -> None:
    """Call each shipment by the first column that tells them all apart, or by its row's number."""
    mapping = context.mapping

    def is_distinct(column: Column) -> bool:
        cells = {normalized(cell) for cell in map(column.of, rows) if not is_blank(cell)}
        return 2 * len(cells) == len(rows) and all(
            one.index == column.index for one in column.parts
        )

    candidates = *columns, mapping.single.get("id"), *mapping.identifiers
    key = next((one for one in candidates if one and is_distinct(one)), RowNumbers(rows))
    mapping.ends |= {(row.number, row.end): ShipmentEnd(row.end, key.of(row)) for row in rows}
    _give_role(key, context)


def _map_pairs_of_rows(rows: list[Row], key: Column, types: Column, context: TableContext) -> None:
    mapping, spellings = context.mapping, {normalized(cell): cell for cell in key.values}
    for row in rows:
        shipment = spellings.get(normalized(key.of(row)), key.of(row))
        if end := direction_in(types, types.of(row)):
            mapping.ends[row.number, ""] = ShipmentEnd(end, shipment)
        else:
            mapping.incomplete[row.number] = (
                f"it is in the shipment {quoted(shipment)}, so its {quoted(types.label)} must be "
                f"pickup or delivery, not {quoted(types.of(row))}"
            )
    for code in {"p", "d"} - types.synonyms.keys():
        types.synonyms[code] = direction_in(types, code)
    mapping.attributes["type"] = [types]
    _give_role(key, context)


def _give_role(key: Column, context: TableContext) -> None:
    """Map the column, which may also give the ids, or tell apart ends that have one name."""
    mapping = context.mapping
    if key in context.columns and len(key.cells) == len(context.body):
        mapping.single.setdefault("id", key)
    if key is not mapping.single.get("id"):
        mapping.attributes.setdefault("shipment", []).append(key)
    if "id" not in mapping.chosen and key not in mapping.identifiers:
        mapping.identifiers.append(key)


def _pairing_column(key: Column, rows: list[Row], context: TableContext) -> Column | None:
    """The column of types, if `key` is named, or if at least half its shipments are pairs."""
    candidates = context.mapping.chosen.get("type") or [
        one
        for one in context.unread()
        if len(one.values) <= _MOST_TYPES and (may_give_direction(one) or not holds_flags(one))
    ]
    candidates = [c for c in candidates if any(direction_in(c, c.of(row)) for row in rows)]
    groupings = {one: _groups_by_shape(key, one, rows, context) for one in candidates}
    types = max(groupings, key=lambda one: len(groupings[one]["pair"]), default=None)
    if key in context.mapping.chosen.get("shipment", ()):
        if not types:
            context.ask(key, "needs a column that says pickup or delivery (problem.columns.type)")
        return types
    if not types or _are_mostly_pairs(groups := groupings[types]):
        return types
    is_sparse = len(rows) < len(context.body) - 1
    if groups["pair"] or groups["mixed"] or (groups["pickup"] and is_sparse):
        _warn_of_unpaired(key, groups, context)
    return None


def _groups_by_shape(key: Column, types: Column, rows: list[Row], context: TableContext) -> _Groups:
    single = context.mapping.single
    where = [single[role] for role in PLACE_ROLES if role in single]

    def shape(group: list[Row]) -> str:
        ends = [direction_in(types, types.of(row)) for row in group]
        places = [tuple(column.of(row) for column in where) or row.number for row in group]
        if set(ends) >= set(ENDS):
            visits = set(zip(ends, places, strict=True))
            return "pair" if len(visits) == len(set(places)) == 2 else "mixed"
        return "pickup" if "pickup" in ends else "delivery"

    by_value = defaultdict[str, list[Row]](list)
    for row in rows:
        by_value[normalized(key.of(row))].append(row)
    groups: _Groups = {name: [] for name in ("pair", "mixed", *ENDS)}
    for group in by_value.values():
        groups[shape(group)].append(group)
    return groups


def _are_mostly_pairs(groups: _Groups) -> bool:
    """A lone pickup and a lone delivery count as one shipment, whose id is mistyped."""
    mistyped = min(sum(len(rows) == 1 for rows in groups[end]) for end in ENDS)
    return 2 * len(groups["pair"]) >= sum(map(len, groups.values())) - mistyped


def _warn_of_unpaired(key: Column, groups: _Groups, context: TableContext) -> None:
    firsts = (rows[0] for shape in ("mixed", *ENDS) for rows in groups[shape])
    unpaired = [f"{quoted(key.of(row))} in row {row.number}" for row in firsts]
    context.warn(
        f"The column {quoted(key.label)} does not pair each pickup with one delivery "
        f"({some(unpaired, 4)}), so all its rows are separate stops. "
        f"{Answer('If that is right', context.ignoring(key))}. "
        f"{Answer('For shipments', context.naming('shipment', key))}"
    )
