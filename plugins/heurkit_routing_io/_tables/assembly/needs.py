"""What the stops of a table need of a vehicle: room, skills, or a certain driver."""

import itertools
import re
from collections.abc import Sequence

from heurkit_routing._model.faults import quoted
from heurkit_routing_io._common.remarks import CellError, Remarks
from heurkit_routing_io._common.text import normal
from heurkit_routing_io._tables.assembly.records import Entry
from heurkit_routing_io._tables.cells.measures import Measure, measure_of, split_amount
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.cells.words import is_blank
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.mapping import Layout


def read_needs(
    served: list[Entry],
    layout: Layout,
    capacities: Sequence[Column],
    notation: Notation,
    remarks: Remarks,
) -> None:
    demands, pickups, skills = (layout.needs.get(key, []) for key in ("demand", "pickup", "skills"))
    factors = _factors(layout, capacities, remarks)
    for entry in served if factors or skills else ():
        entry.delivery, entry.pickup = (
            tuple(factors[column] * _amount(entry, column, notation, remarks) for column in own)
            for own in (demands, pickups)
        )
        entry.skills = skills_in(";".join(cell for one in skills for cell in entry.cells(one)))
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


def skills_in(text: str) -> tuple[str, ...]:
    """Neither case nor a period at the end matters."""
    skills = {normal(one).rstrip(".") for one in re.split(r"[,;|+\n]", text)}
    return tuple(sorted(skill for skill in skills if not is_blank(skill)))


def _amount(entry: Entry, column: Column, notation: Notation, remarks: Remarks) -> float:
    with remarks.at(f"{entry.place}, {column.label}"):
        texts = (split_amount(cell)[0] for cell in entry.cells(column))
        if len(amounts := set(map(notation.amount, texts))) > 1:
            raise CellError(
                "the rows of this stop differ in it. For a visit each, give them ids "
                "(problem.columns.id)"
            )
        return max(amounts, default=0.0)
    return 0.0
