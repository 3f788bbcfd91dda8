"""Reads the loads, the skills and the other attributes of a table's stops."""

import itertools
from collections.abc import Sequence
from typing import Any

from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.faults import quoted
from heurkit_routing._model.stop import Stop
from heurkit_routing_io._common.remarks import CellError, Diagnostics
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.cells.measures import Measure, measure_of
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.cells.values import read_cell, skills_in
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.mapping import PLAIN_ATTRIBUTES, ColumnMapping


def read_stop_attributes(
    served: list[Record],
    mapping: ColumnMapping,
    capacities: Sequence[Column],
    notation: Notation,
    diagnostics: Diagnostics,
) -> None:
    """Read the loads, the skills, and each attribute that has no rules of its own."""
    factors, declared = _factors(mapping, capacities, diagnostics), Stop.attributes()
    names = [
        name
        for name in ("demand", "pickup", "skills", *PLAIN_ATTRIBUTES)
        if mapping.attributes.get(name)
    ]
    for record, name in itertools.product(served, names):
        kind, columns = declared[name].kind, mapping.attributes[name]
        if kind is Kind.LABELS:
            record.values[name] = skills_in(
                ";".join(c for one in columns for c in record.cells(one))
            )
            continue
        values = [_value(kind, record, column, notation, diagnostics) for column in columns]
        if kind is Kind.LOAD:
            pairs = zip(columns, values, strict=True)
            record.values[name] = [
                factors.get(column, 1) * (amount or 0) for column, amount in pairs
            ]
        elif values[0] is not None:
            record.values[name] = values[0]
    diagnostics.faults.check()


def _factors(
    mapping: ColumnMapping, capacities: Sequence[Column], diagnostics: Diagnostics
) -> dict[Column, float]:
    """What turns each column of loads into the first unit that is named for its dimension."""
    factors, loads = {}, (mapping.attributes.get(role, []) for role in ("demand", "pickup"))
    for columns in itertools.zip_longest(capacities, *loads):
        usual, source = Measure(), ""
        for column in filter(None, columns):
            with diagnostics.at(label := quoted(column.label)):
                own = measure_of(column.heading, column.cells)
                if own.clashes_with(usual) and column not in mapping.named:
                    raise CellError(
                        f"it holds {own.quantity}, but {source} holds {usual.quantity}. Name the "
                        "right column with problem.columns.demand or problem.columns.pickup"
                    )
                factors[column] = own.factor_to(usual)
                if factors[column] != 1:
                    diagnostics.notes.append(
                        f"{label} is turned into {usual.unit}, as {source} is."
                    )
                if not usual.unit and (own.unit or not usual.quantity):
                    usual, source = own, label
    diagnostics.faults.check()
    return factors


def _value(
    kind: Kind, record: Record, column: Column, notation: Notation, diagnostics: Diagnostics
) -> Any:
    """What the stop's rows say in a column, or None if they are blank."""
    with diagnostics.at(f"{record.where}, {column.label}"):
        values = {
            read_cell(kind, cell, notation, column.title.unit) for cell in record.cells(column)
        }
        if len(values) > 1:
            raise CellError(
                "the rows of this stop differ in it. For a visit each, give them ids "
                "(problem.columns.id)"
            )
        return next(iter(values), None)
    return None
