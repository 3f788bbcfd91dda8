"""Reads the priorities, loads, skills and fields of a table's stops."""

from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.stop import Stop
from heurkit_routing_io._tables.assembly.fields import read_field, read_values, require_one_unit
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.cells.measures import Measure, measure_of
from heurkit_routing_io._tables.cells.notation import Notation, UnreadableError
from heurkit_routing_io._tables.cells.terms import is_term
from heurkit_routing_io._tables.cells.values import skills_in
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.direction import FETCHED
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import priority_level
from heurkit_routing_io._tables.columns.loads import dimensions_of
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.questions import Answer

_LEVELS = {"low": 0.0, "normal": 1.0, "high": 100.0, "urgent": 10_000.0}
_KNOWN = f"{', '.join(_LEVELS)}, or P1 to P4"
_MOST_WORDS = 6
_RANKS = {1, 2, 3, 4, 5}


def read_stop_attributes(served: list[Record], context: TableContext) -> None:
    """Fill in each record's priority, loads, skills and fields."""
    mapped = context.mapping.attributes
    for column in mapped.get("priority", []):
        _read_priorities(served, column, context)
    dimensions = dimensions_of(context)
    factors = _unit_factors(dimensions, context)
    require_one_unit(context)
    for record in served:
        for name in filter(mapped.get, ("demand", "pickup")):
            amounts = {one: factors[one] * _amount(record, one, context) for one in mapped[name]}
            record.values[name] = [sum(amounts.get(one, 0) for one in axis) for axis in dimensions]
        if columns := mapped.get("skills"):
            record.values["skills"] = skills_in(c for one in columns for c in record.cells(one))
        for name, field in context.mapping.fields.items():
            if (value := read_field(field, record.rows, record.where, context)) is not None:
                record.values[name] = value
    context.faults.check()
    for column in mapped.get("type", []) if mapped.get("demand") else ():
        fetched = [one for one in served if not one.end and is_term(column.of(one.row), *FETCHED)]
        _turn_into_pickups(fetched, column, context)
    _warn_of_zero_prizes(served, context)


def _warn_of_zero_prizes(served: list[Record], context: TableContext) -> None:
    if free := [record for record in served if record.values.get("prize") == 0]:
        column = context.mapping.fields["prize"].columns[0]
        zeros = dict.fromkeys((cell for record in free for cell in record.cells(column)), "")
        context.warn(
            f"A prize of 0 makes a stop optional, and skipping it costs nothing: "
            f"{some([quoted(record.label) for record in free])}. "
            f"{Answer('If 0 means that it must be served', context.translating(column, zeros))}"
        )


def _turn_into_pickups(records: list[Record], column: Column, context: TableContext) -> None:
    """Make each record's demand its pickup, unless it has one of its own."""
    for record in records:
        if not any(record.values.get("pickup", ())):
            record.values["pickup"] = record.values.pop("demand")
    if records:
        names = some([quoted(record.label) for record in records])
        context.note(f"By the column {quoted(column.label)}, these loads are picked up: {names}.")


def _unit_factors(dimensions: list[list[Column]], context: TableContext) -> dict[Column, float]:
    """The factor that converts each load column to the first unit named for its dimension."""
    factors = {}
    for columns in dimensions:
        target, source = Measure(), ""
        for column in columns:
            with context.at(label := quoted(column.label)):
                measure = measure_of(column.heading, column.cells)
                if measure.clashes_with(target) and column not in context.mapping.named:
                    raise CellError(
                        f"it holds {measure.quantity}, but {source} holds {target.quantity}. Name "
                        "the right column with problem.columns.demand or problem.columns.pickup"
                    )
                is_forced = measure.clashes_with(target)
                factors[column] = 1.0 if is_forced else measure.factor_to(target)
                if factors[column] != 1:
                    context.note(f"{label} is turned into {target.unit}, as {source} is.")
                if not target.unit and (measure.unit or not target.quantity):
                    target, source = measure, label
    context.faults.check()
    return factors


def _amount(record: Record, column: Column, context: TableContext) -> float:
    with context.at(record.at(column)):
        return float(sum(read_values(Stop.declaration("demand"), column, record.rows, context)))
    return 0.0


def _read_priorities(served: list[Record], column: Column, context: TableContext) -> None:
    """Give each record its rows' highest priority. A blank is 0 among numbers, else normal."""
    is_named, notation = column in context.mapping.named, context.notation
    cells = {record: record.cells(column) for record in served}
    levels = [priority_level(cell) for texts in cells.values() for cell in texts]
    has_words = 2 * levels.count(None) < len(levels)
    remedy = _remedy_for_words(column, context)
    for record, texts in cells.items():
        with context.at(record.at(column)):
            values = (_by_word(c, remedy) if has_words else _by_number(c, notation) for c in texts)
            record.values["priority"] = max(values, default=_LEVELS["normal"] * has_words)
    given = {record.values.get("priority", 0) for record, texts in cells.items() if texts}
    may_be_ranks = not has_words and {1} < given <= _RANKS
    if (may_be_ranks and not is_named) or (not has_words and "1" in column.label):
        advice = "" if is_named else f' If not, set problem.columns.priority = "{column.label}".'
        context.warn(
            f"In the column {quoted(column.label)} a higher number is more important. If 1 is the "
            f"most, write P1 to P4, or high and low.{advice}"
        )


def _remedy_for_words(column: Column, context: TableContext) -> Answer:
    """The setting that gives a level to each unknown word in a column of priorities."""
    unknown = [cell for cell in column.values if not priority_level(cell)][:_MOST_WORDS]
    meant = context.translating(column, dict.fromkeys(unknown, "normal"))
    return Answer("put the right ones into this", meant)


def _by_word(cell: str, remedy: Answer) -> float:
    if not (level := priority_level(cell)):
        raise CellError(f"{quoted(cell)} is none of the priorities {_KNOWN}; {remedy}")
    return _LEVELS[level]


def _by_number(cell: str, notation: Notation) -> float:
    try:
        return notation.amount(cell)
    except UnreadableError as error:
        raise CellError(f"{error}; write all priorities as numbers, or all as {_KNOWN}") from None
