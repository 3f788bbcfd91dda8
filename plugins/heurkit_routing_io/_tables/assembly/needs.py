"""Reads the loads, the skills and the other attributes of a table's stops."""

import itertools
from collections.abc import Sequence
from typing import Any

from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.faults import quoted
from heurkit_routing._model.stop import Stop
from heurkit_routing_io._common.remarks import CellError, Remarks
from heurkit_routing_io._tables.assembly.records import Entry
from heurkit_routing_io._tables.cells.measures import Measure, measure_of
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.cells.values import read_cell, skills_in
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.mapping import PLAIN_ATTRIBUTES, Layout


def read_needs(
    served: list[Entry],
    layout: Layout,
    capacities: Sequence[Column],
    notation: Notation,
    remarks: Remarks,
) -> None:
    """Read the loads, the skills, and each attribute that has no rules of its own."""
    factors, declared = _factors(layout, capacities, remarks), Stop.attributes()
    names = [
        name for name in ("demand", "pickup", "skills", *PLAIN_ATTRIBUTES) if layout.needs.get(name)
    ]
    for entry, name in itertools.product(served, names):
        kind, columns = declared[name].kind, layout.needs[name]
        if kind is Kind.LABELS:
            entry.values[name] = skills_in(";".join(c for one in columns for c in entry.cells(one)))
            continue
        values = [_value(kind, entry, column, notation, remarks) for column in columns]
        if kind is Kind.LOAD:
            pairs = zip(columns, values, strict=True)
            entry.values[name] = [
                factors.get(column, 1) * (amount or 0) for column, amount in pairs
            ]
        elif values[0] is not None:
            entry.values[name] = values[0]
    remarks.faults.check()


def _factors(layout: Layout, capacities: Sequence[Column], remarks: Remarks) -> dict[Column, float]:
    """What turns each column of loads into the first unit that is named for its dimension."""
    factors, loads = {}, (layout.needs.get(role, []) for role in ("demand", "pickup"))
    for columns in itertools.zip_longest(capacities, *loads):
        usual, source = Measure(), ""
        for column in filter(None, columns):
            with remarks.at(label := quoted(column.label)):
                own = measure_of(column.heading, column.cells)
                if own.clashes_with(usual) and column not in layout.named:
                    raise CellError(
                        f"it holds {own.quantity}, but {source} holds {usual.quantity}. Name the "
                        "right column with problem.columns.demand or problem.columns.pickup"
                    )
                factors[column] = own.factor_to(usual)
                if factors[column] != 1:
                    remarks.notes.append(f"{label} is turned into {usual.unit}, as {source} is.")
                if not usual.unit and (own.unit or not usual.quantity):
                    usual, source = own, label
    remarks.faults.check()
    return factors


def _value(kind: Kind, entry: Entry, column: Column, notation: Notation, remarks: Remarks) -> Any:
    """What the stop's rows say in a column, or None if they are blank."""
    with remarks.at(f"{entry.place}, {column.label}"):
        values = {
            read_cell(kind, cell, notation, column.title.unit) for cell in entry.cells(column)
        }
        if len(values) > 1:
            raise CellError(
                "the rows of this stop differ in it. For a visit each, give them ids "
                "(problem.columns.id)"
            )
        return next(iter(values), None)
    return None
