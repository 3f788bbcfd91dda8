"""How much each stop of a table matters, from a column of numbers or of words."""

from heurkit_routing._model.faults import quoted
from heurkit_routing_io._common.remarks import CellError, Diagnostics
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.cells.notation import Notation, UnreadableError
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import priority_level

_LEVELS = {"low": 0.0, "normal": 1.0, "high": 100.0, "urgent": 10_000.0}
_KNOWN = f"{', '.join(_LEVELS)}, or P1 to P4"
_RANKS = {1, 2, 3, 4, 5}


def read_priorities(
    served: list[Record],
    column: Column,
    is_named: bool,
    notation: Notation,
    diagnostics: Diagnostics,
) -> None:
    """Give each entry the highest of its rows'. A blank is 0 among numbers, and else normal."""
    cells = {record: record.cells(column) for record in served}
    levels = [priority_level(cell) for own in cells.values() for cell in own]
    has_words = 2 * levels.count(None) < len(levels)
    for record, own in cells.items():
        with diagnostics.at(f"{record.where}, {column.label}"):
            values = (_by_word(cell) if has_words else _by_number(cell, notation) for cell in own)
            record.values["priority"] = max(values, default=_LEVELS["normal"] * has_words)
    given = {record.values.get("priority", 0) for record, own in cells.items() if own}
    may_be_ranks = not has_words and {1} < given <= _RANKS
    if (may_be_ranks and not is_named) or (not has_words and "1" in column.label):
        advice = "" if is_named else f' If not, set problem.columns.priority = "{column.label}".'
        diagnostics.warnings.append(
            f"In the column {quoted(column.label)} a higher number is more important. If 1 is the "
            f"most, write P1 to P4, or high and low.{advice}"
        )


def _by_word(cell: str) -> float:
    if not (level := priority_level(cell)):
        raise CellError(f"{quoted(cell)} is none of the priorities {_KNOWN}")
    return _LEVELS[level]


def _by_number(cell: str, notation: Notation) -> float:
    try:
        return notation.amount(cell)
    except UnreadableError as error:
        raise CellError(f"{error}; write all priorities as numbers, or all as {_KNOWN}") from None
