"""Reads the cells of the fields of stops and vehicles, by their declarations."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from heurkit_routing._model.attributes import Attribute, Kind
from heurkit_routing._model.faults import quoted
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.assembly.visits import VISIT_EACH
from heurkit_routing_io._tables.cells.hours import Hours, Rule
from heurkit_routing_io._tables.cells.measures import measure_of
from heurkit_routing_io._tables.cells.values import read_declared
from heurkit_routing_io._tables.cells.words import is_blank, typed_id
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import cached_by_column
from heurkit_routing_io._tables.columns.mapping import Field
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.files.rows import Row


class TimeValue(NamedTuple):
    """A duration or a time, which becomes a number once the axis is chosen."""

    declared: Attribute
    record: Record
    """A duration is its `service`, and a time opens its `hours`."""
    day: datetime.date | None = None
    """The date of a time. It is apart, so that it has no say in which day is planned."""


def read_field(field: Field, rows: Sequence[Row], owner: str, context: TableContext) -> Any:
    """The value in the rows of one stop or vehicle, or None if they are blank or at fault."""
    declared, columns = field
    where = f"{owner}, {' and '.join(column.label_in(rows[0]) for column in columns)}"
    with context.at(where):
        found = [read_values(declared, column, rows, context) for column in columns]
        if not any(found):
            return None
        value: Any = [next(iter(values), 0.0) for values in found]
        if declared.kind is Kind.LABELS:
            value = [label for values in found for labels in values for label in labels]
        elif declared.kind is not Kind.LOAD:
            value = value[0]
        if declared.kind in (Kind.DURATION, Kind.TIME):
            return _time_value(declared, value, columns[0], where, context)
        if declared.kind is Kind.ID:
            value = typed_id(_spellings(columns[0]).get(normalized(value), value))
        return declared.checked(where, value, context.faults)
    return None


def read_values(
    declared: Attribute, column: Column, rows: Sequence[Row], context: TableContext
) -> set[Any]:
    """The values that a column has in the rows of one stop. Only labels may have several."""
    choices = set(map(normalized, declared.choices))
    cells = [c for c in map(column.of, rows) if not is_blank(c) or normalized(c) in choices]
    values = {read_declared(declared, cell, context.notation, column.title.unit) for cell in cells}
    if len(values) > 1 and declared.kind is not Kind.LABELS:
        raise CellError(f"the rows of this stop differ in it. {VISIT_EACH}")
    return values


def require_one_unit(context: TableContext) -> None:
    """Refuse a field's column of loads whose cells name several units."""
    for declared, columns in context.mapping.fields.values():
        for column in columns if declared.kind is Kind.LOAD else ():
            with context.at(quoted(column.label)):
                measure_of(column.heading, column.cells)


def times_in(values: Mapping[str, Any]) -> list[Record]:
    """The records of the points in time among some values."""
    return [
        one.record for one in values.values() if isinstance(one, TimeValue) and one.record.hours
    ]


def with_numbers(
    values: Mapping[str, Any], on_axis: Callable[[TimeValue], float], context: TableContext
) -> dict[str, Any]:
    """The values, with each duration and time converted by `on_axis`, and checked."""
    found = {}
    for name, value in values.items():
        if isinstance(value, TimeValue):
            with context.at(where := value.record.where):
                found[name] = value.declared.checked(where, on_axis(value), context.faults)
        else:
            found[name] = value
    return found


@cached_by_column
def _spellings(column: Column) -> dict[str, str]:
    return {normalized(cell): cell for cell in column.values}


def _time_value(
    declared: Attribute, value: Any, column: Column, where: str, context: TableContext
) -> TimeValue:
    """A time that is 0, or a number under a title with a unit, is that long after time 0."""
    record = Record.given_by(f"{context.source}, {where}" if context.source else where)
    if declared.kind is Kind.DURATION:
        record.service = value
    elif value.number == 0 or (value.number and column.title.unit not in (None, "mm:ss")):
        record.service = value.number, column.title.unit
    else:
        opens = value._replace(day=None, minutes=value.minutes or 0.0) if value.day else value
        record.hours = [Hours(record.where, (Rule(((opens, None),)),))]
        return TimeValue(declared, record, value.day)
    return TimeValue(declared, record)
