"""Reads the priorities, loads, skills and plain attributes of a table's stops."""

import itertools
from typing import Any

from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.stop import Stop
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.assembly.visits import VISIT_EACH
from heurkit_routing_io._tables.cells.measures import Measure, measure_of
from heurkit_routing_io._tables.cells.notation import Notation, UnreadableError
from heurkit_routing_io._tables.cells.terms import is_term
from heurkit_routing_io._tables.cells.values import read_cell, skills_in
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.direction import FETCHED
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import priority_level
from heurkit_routing_io._tables.columns.loads import dimensions_of
from heurkit_routing_io._tables.columns.mapping import PLAIN_ATTRIBUTES
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.questions import Answer

_LEVELS = {"low": 0.0, "normal": 1.0, "high": 100.0, "urgent": 10_000.0}
_KNOWN = f"{', '.join(_LEVELS)}, or P1 to P4"
_MOST_WORDS = 6
_RANKS = {1, 2, 3, 4, 5}


def read_stop_attributes(served: list[Record], context: TableContext) -> None:
    """Fill in each record's priority, loads, skills and plain attributes."""
    mapped, declared = context.mapping.attributes, Stop.attributes()
    for column in mapped.get("priority", []):
        _read_priorities(served, column, context)
    dimensions = dimensions_of(context)
    factors = _unit_factors(dimensions, context)
    names = [name for name in ("demand", "pickup", "skills", *PLAIN_ATTRIBUTES) if mapped.get(name)]
    for record, name in itertools.product(served, names):
        kind, columns = declared[name].kind, mapped[name]
        if kind is Kind.LABELS:
            cells = (cell for column in columns for cell in record.cells(column))
            record.values[name] = skills_in(cells)
            continue
        values = [_value(kind, record, column, context) for column in columns]
        if kind is Kind.LOAD:
            amounts = dict(zip(columns, values, strict=True))
            record.values[name] = [
                sum(factors[one] * (amounts.get(one) or 0) for one in axis) for axis in dimensions
            ]
        elif values[0] is not None:
            record.values[name] = values[0]
    context.faults.check()
    for column in mapped.get("type", []):
        _turn_into_pickups(
            [one for one in served if is_term(column.of(one.row), *FETCHED)], column, context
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


def _value(kind: Kind, record: Record, column: Column, context: TableContext) -> Any:
    """The value that a stop's rows have in a column, or None if they are blank."""
    with context.at(f"{record.where}, {column.label}"):
        cells, unit = record.cells(column), column.title.unit
        values = {read_cell(kind, cell, context.notation, unit) for cell in cells}
        if len(values) > 1:
            raise CellError(f"the rows of this stop differ in it. {VISIT_EACH}")
        return next(iter(values), None)
    return None


def _read_priorities(served: list[Record], column: Column, context: TableContext) -> None:
    """Give each record its rows' highest priority. A blank is 0 among numbers, else normal."""
    is_named, notation = column in context.mapping.named, context.notation
    cells = {record: record.cells(column) for record in served}
    levels = [priority_level(cell) for texts in cells.values() for cell in texts]
    has_words = 2 * levels.count(None) < len(levels)
    remedy = _remedy_for_words(column, context)
    for record, texts in cells.items():
        with context.at(f"{record.where}, {column.label}"):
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
