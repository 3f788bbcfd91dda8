"""Records: the rows of a table with their cells parsed, before they become stops."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from heurkit import InputError
from heurkit_routing._model.faults import quoted
from heurkit_routing._model.limits import require_few_windows
from heurkit_routing_io._tables.cells.coordinates import read_degrees, read_position
from heurkit_routing_io._tables.cells.hours import (
    ALL_DAY,
    Hours,
    Rule,
    on_days,
    read_pair_rules,
    read_rules,
)
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.cells.weekdays import read_days
from heurkit_routing_io._tables.cells.words import is_blank
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column, without_rows
from heurkit_routing_io._tables.columns.inference import inferred_type, order_in_title
from heurkit_routing_io._tables.columns.locations import geocoding_advice
from heurkit_routing_io._tables.columns.mapping import ColumnMapping, ShipmentEnd
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.files.rows import Row, hidden_rows, spreadsheet_error


@attrs.define(eq=False)
class Record:
    """One row of a table, or one setting that holds times, with its values parsed."""

    row: Row
    index: int
    """The position among the table's rows, from 0, which a matrix file may follow."""
    id: str
    name: str
    point: tuple[float, float] | None = None
    location: int | None = None
    """The row in the road matrices, if there are any."""
    service: tuple[float, str | None] = 0.0, None
    values: dict[str, Any] = attrs.Factory(dict)
    """The stop's other attributes, by name. A duration or a time is a `TimeValue`."""
    hours: list[Hours] = attrs.Factory(list)
    """The opening hours. Empty means always open."""
    closures: list[Hours] = attrs.Factory(list)
    """The hours to take out of those."""
    merged: list[Row] = attrs.Factory(list)
    """The later rows that only added a window to this one."""
    source: str = ""
    """The setting or the other table that gave it, if it is no row of the table of stops."""
    end: ShipmentEnd | None = None

    @classmethod
    def given_by(
        cls, source: str, id: str = "", point: tuple[float, float] | None = None
    ) -> "Record":
        return cls(Row(0, []), -1, id, "", point, source=source)

    def cells(self, column: Column) -> list[str]:
        """The non-blank cells of a column, in the record's row and those merged into it."""
        return [cell for cell in map(column.of, self.rows) if not is_blank(cell)]

    def at(self, *columns: Column) -> str:
        """The row, the name and the titles of some cells, for messages."""
        return f"{self.where}, {' and '.join(column.label_in(self.row) for column in columns)}"

    @property
    def rows(self) -> list[Row]:
        return [self.row, *self.merged]

    @property
    def type(self) -> str:
        return self.end.type if self.end else "job"

    @property
    def name_or_id(self) -> str:
        return self.name or self.id

    @property
    def label(self) -> str:
        return f"{self.id} ({self.name})" if self.name not in ("", self.id) else self.id

    @property
    def where(self) -> str:
        """The row and the name, for messages."""
        return self.source or f"row {self.row.number} ({self.name_or_id[:60]})"


def list_records(body: list[Row], mapping: ColumnMapping) -> list[Record]:
    """A record for each row, with only its id and name. With no id column, ids count from 0."""
    key, name = mapping.single.get("id"), mapping.single.get("name")
    return [
        Record(
            row,
            index,
            key.of(row) if key else str(index),
            name.of(row) if name else "",
            end=mapping.ends.get((row.number, row.end)),
        )
        for index, row in enumerate(body)
    ]


class CellReader:
    def __init__(self, context: TableContext) -> None:
        self.width, self.context = len(context.header.cells), context
        self.mapping, self.notation = context.mapping, context.notation
        self._read = [column for column, role in self.mapping.roles().items() if role != "name"]
        singles = [(column,) for column in self.mapping.window_lists]
        self._open: list[Sequence[Column | None]] = [*singles, *self.mapping.window_pairs]
        self._closed = _paired(self.mapping.attributes.get("closed", []))

    def fill(self, record: Record) -> None:
        """Parse a record's coordinates, service time and hours, or report why that fails."""
        row, context = record.row, self.context
        if any(extra := row.cells[self.width :]):
            stray = f"{quoted(next(filter(None, extra)))} stands beyond the last column"
            context.faults.add(record.where, f"{stray}; quote a cell that holds the separator")
            return
        errors = {column: spreadsheet_error(column.of(row)) for column in self._read}
        for column, cause in errors.items():
            if cause:
                context.faults.add(record.at(column), cause)
        if any(errors.values()):
            return
        record.point = read_point(row, self.mapping.single, record.where, context)
        if service := self.mapping.single.get("service"):
            with context.at(record.at(service)):
                amount, unit = self.notation.duration(service.of(row), service.title.unit)
                record.service = amount, unit if amount else None
        record.hours = self._hours(record, self._open)
        record.closures = [_as_closure(hours) for hours in self._hours(record, self._closed)]
        require_few_windows(record.where, sum(len(hours.spans) for hours in record.hours))

    def _hours(self, record: Record, sources: Sequence[Sequence[Column | None]]) -> list[Hours]:
        """The hours in each source: a column of windows, or a pair of columns for their ends."""
        found, week = [], list[Rule]()
        for source in sources:
            columns = [column for column in source if column]
            cells = [column.of(record.row) if column else "" for column in source]
            with self.context.at(where := record.at(*columns)):
                if len(cells) == 1:
                    rules = read_rules(cells[0], self.notation)
                else:
                    rules = read_pair_rules(cells[0], cells[1], self.notation)
                if (days := columns[0].title.days) and not all(map(is_blank, cells)):
                    week += on_days(read_days(days), rules)
                elif rules:
                    found.append(Hours(f"{where} {quoted('-'.join(cells))}", tuple(rules)))
        return [*found, Hours(record.where, tuple(week))] if week else found


def _paired(columns: list[Column]) -> list[list[Column]]:
    """Each column alone, except that two of single times are the two ends of one range."""
    ends = [column for column in columns if inferred_type(column) == "times"]
    pairs = [list(pair) for pair in zip(ends[::2], ends[1::2], strict=False)]
    return pairs + [[one] for one in columns if not any(one in pair for pair in pairs)]


def _as_closure(hours: Hours) -> Hours:
    """In a column of closures, "closed on Monday" means the same as "Monday"."""
    rules = (rule._replace(spans=rule.spans or (ALL_DAY,)) for rule in hours.rules)
    return hours._replace(rules=tuple(rules))


def read_point(
    row: Row, columns: Mapping[str, Column], where: str, context: TableContext
) -> tuple[float, float] | None:
    """A row's coordinates, from the columns with those roles, or None if all are blank."""
    roles = [role for role in ("position", "lon", "lat", "x", "y") if role in columns]
    if all(is_blank(columns[role].of(row)) for role in roles):
        return None
    pair: list[float] = []
    for role in roles:
        with context.at(f"{where}, {columns[role].label_in(row)}"):
            pair += _coordinates(columns[role].of(row), role, columns[role], context.notation)
    return context.faults.point(where, pair, "x" not in roles) if pair[1:] else None


def _coordinates(cell: str, role: str, column: Column, notation: Notation) -> tuple[float, ...]:
    if not cell:
        raise CellError("is empty; each stop needs coordinates, unless problem.matrix is set")
    if role == "position":
        return read_position(cell, order_in_title(column))
    if role in ("x", "y"):
        return (notation.number(cell),)
    return (read_degrees(cell, role, notation),)


def rows_of_stops(body: list[Row], context: TableContext) -> list[Row]:
    """The rows that have text in some mapped column. The others are dropped with a warning."""
    columns = context.mapping.columns_of_stops()
    empty = [row for row in body if not any(column.of(row) for column in columns)]
    body = without_rows(body, empty, context.noun, context)
    if not body:
        raise InputError(f"there are no rows below the header in row {context.header.number}")
    if hidden := hidden_rows(row for row in body if row.number not in context.fates):
        context.warn(
            f"Rows that are hidden or filtered out are planned like the others: {hidden}. "
            "Delete those that are not to be served."
        )
    return body


def require_points(records: list[Record], context: TableContext) -> None:
    cause = "has no coordinates; each stop needs them, unless problem.matrix is set"
    for number, record in enumerate(record for record in records if not record.point):
        advice = "" if number else geocoding_advice(context.columns)
        context.faults.add(record.where, cause + advice)
