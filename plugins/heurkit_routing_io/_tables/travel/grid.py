"""Reads a CSV matrix with a row and a column for each place, or one triangle of that."""

import itertools
import math

import numpy as np

from heurkit import InputError, Values
from heurkit_routing._model.faults import quoted
from heurkit_routing_io._common.text import words_in
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.cells.words import WORDS, is_blank
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.titles import unit_in
from heurkit_routing_io._tables.files.rows import Row, csv_rows, require_value
from heurkit_routing_io._tables.travel import matching


def read_grid(text: str, places: list[Record], context: TableContext) -> tuple[Values, str | None]:
    """The matrix and its unit. It follows the order of `places`, unless labels name them."""
    count, last_line = len(places), text.rstrip().rpartition("\n")[2]
    delimiter = max("\t;, ", key=lambda mark: min(last_line.count(mark), count - 1))
    rows = list(itertools.dropwhile(lambda row: _is_title(row, places), csv_rows(text, delimiter)))
    is_headed = bool(rows) and sum(map(_is_word, rows[0].cells[1:])) > len(rows[0].cells) / 2
    if len(rows) != count + 1 and (len(rows) != count or is_headed):
        raise matching.SizeError(len(rows) - is_headed, count)
    titles, labels, corner = _take_labels(rows, places)
    if set(words_in(corner)) & set(WORDS["pairs"]["distance"]):
        context.warn(f"The matrix is headed {quoted(corner)}, but is read as times.")
    sample = (cell for row in rows[:50] for cell in row.cells[:200])
    decimal_mark = context.options.decimal_mark or ("." if delimiter == "," else None)
    notation = Notation(sample, decimal_mark)
    is_ragged = [len(row.cells) for row in rows] == list(range(1, count + 1))
    matrix = np.array([_numbers(row, count, is_ragged, notation, context) for row in rows])
    context.faults.matrix("the matrix", matrix, first_row=1)
    context.faults.check()
    _mirror_a_half(matrix, context)
    down, across = (
        _order(names, places, context) for names in (labels or titles, titles or labels)
    )
    return matrix[np.ix_(down, across)], unit_in(corner) if len(corner) > 1 else None


def _is_word(cell: str) -> bool:
    return cell[:1].isalpha() and not is_blank(cell) and cell != "inf"


def _is_title(row: Row, places: list[Record]) -> bool:
    is_alone = sum(map(bool, row.cells)) == 1 and not matching.is_plain_number(row.cells[0])
    is_label = any(row.cells[0].casefold() in names for names in matching.spellings(places))
    return len(places) > 2 and is_alone and not is_label


def _take_labels(rows: list[Row], places: list[Record]) -> tuple[list[str], list[str], str]:
    """Cut off the titles of the columns, the labels of the rows, and the corner between them."""
    count, known = len(places), matching.spellings(places)
    top = rows.pop(0).cells if len(rows) > count else []
    top = list(itertools.dropwhile(lambda title: not title, top[::-1]))[::-1]
    names = set().union(*known)
    is_wide = all(len(row.cells) > count for row in rows)

    def is_labeled(row: Row) -> bool:
        is_named = row.cells[0].casefold() in names
        if is_wide:
            return is_named or len(top) > count or any(row.cells[count:])
        return is_named and not matching.is_plain_number(row.cells[0])

    has_labels = all(map(is_labeled, rows))
    labels = [row.cells.pop(0) for row in rows] if has_labels else []
    titles = top[-count:]
    for words in filter(None, (titles, labels)) if top else ():
        is_known = sorted(matching.folded(words)) in map(
            sorted, known
        ) or words in matching.numberings(count)
        if all(map(matching.is_plain_number, words)) and not is_known:
            raise matching.SizeError(count + 1, count)
    return titles, labels, top[0] if len(top) > count else ""


def _numbers(
    row: Row, count: int, is_ragged: bool, notation: Notation, context: TableContext
) -> Values:
    """Parse one row of the matrix, in which an empty cell means no road."""
    numbers = np.full(count, math.inf)
    if (len(row.cells) < count and not is_ragged) or any(row.cells[count:]):
        context.faults.add(f"row {row.number}", f"has {len(row.cells)} entries, but needs {count}")
        return numbers
    for column, cell in enumerate(row.cells[:count]):
        if matching.is_plain_number(cell) and (notation.decimal_mark == "." or "." not in cell):
            numbers[column] = float(cell)
        elif not (is_blank(cell) or cell == "inf"):
            with context.at(f"row {row.number}, column {column + 1}"):
                require_value(cell)
                numbers[column] = notation.amount(cell)
    return numbers


def _mirror_a_half(matrix: Values, context: TableContext) -> None:
    """Make a matrix symmetric if it is blank or all 0 on one side of its diagonal."""
    above = ~np.tri(len(matrix), dtype=bool)
    for side in (matrix, matrix.T):
        is_empty = np.isinf(side).all(where=above)
        is_zero = len(side) > 2 and not side.any(where=above)
        if (is_empty or is_zero) and (np.isfinite(side) & (side > 0)).any(where=above.T):
            side[above] = side.T[above]
            context.note("Half of the matrix is filled, so each road holds both ways.")
            return


def _order(labels: list[str], places: list[Record], context: TableContext) -> list[int]:
    """The index of each place in the matrix."""
    in_order = list(range(len(places)))
    keys = matching.folded(labels)
    if not labels or keys == [record.name_or_id.casefold() for record in places]:
        return in_order
    index_of = {label: index for index, label in enumerate(keys)}
    for names in matching.spellings(places):
        if set(names) == index_of.keys() and len(index_of) == len(places):
            return [index_of[name] for name in names]
    if labels in matching.numberings(len(places)):
        return in_order
    missing = [e for e in places if not index_of.keys() & matching.folded([e.id, e.name])]
    if len(missing) < len(places):
        cause = f"but not {quoted(missing[0].label)}" if missing else "but not each place once"
        raise InputError(f"its labels name some of the stops, {cause}")
    text = "The matrix's labels are not the stops' names, so it is taken in the table's order."
    context.warnings += [text] * (text not in context.warnings)
    return in_order
