"""Reads a CSV file with a row for each road: from, to and the time."""

import contextlib
import itertools
import math

import numpy as np

from heurkit import InputError, Values
from heurkit_routing._model.faults import quoted
from heurkit_routing._model.timescale import SECONDS_IN
from heurkit_routing_io._common.text import words_in
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.cells.words import is_blank, meanings
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.titles import unit_in
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.files.rows import DELIMITERS, Row, csv_rows, require_value
from heurkit_routing_io._tables.travel.matching import (
    folded,
    is_json,
    is_plain_number,
    numberings,
    spellings,
)

_HEAD, _ROWS_ABOVE_HEADER = 1 << 16, 5


def read_pairs(
    text: str, records: list[Record], context: TableContext
) -> tuple[Values, str | None] | None:
    """The matrix and its unit, or None if `text` is no list of pairs."""
    if not (found := _find_header(text, records)):
        return None
    delimiter, header, (origin, target, time) = found
    rows = [row for row in csv_rows(text, delimiter) if row.number > header.number]
    unit = unit_in(header.at(time))
    cells = (row.at(time) for row in rows[:5000])
    usual_mark = "." if delimiter == "," else None
    notation = Notation(cells, context.options.decimal_mark, usual_mark=usual_mark)
    times: dict[tuple[str, str], float] = {}
    for row in rows:
        with context.at(f"row {row.number}"):
            pair = row.at(origin).casefold(), row.at(target).casefold()
            value = _time(row.at(time), unit, notation)
            if times.setdefault(pair, value) != value:
                raise CellError(
                    f"the road from {quoted(pair[0])} to {quoted(pair[1])} has two times"
                )
    context.faults.check()
    return _matrix(times, records, context), unit if unit in SECONDS_IN else None


def _find_header(text: str, records: list[Record]) -> tuple[str, Row, tuple[int, int, int]] | None:
    """The delimiter, the header and the three columns. Headerless rows begin with two names."""
    names = {
        name for spelling in spellings(records) for name in spelling if not is_plain_number(name)
    }
    for delimiter in () if is_json(text) else DELIMITERS:
        top: list[Row] = []
        with contextlib.suppress(InputError):
            top = list(itertools.islice(csv_rows(text[:_HEAD], delimiter), _ROWS_ABOVE_HEADER))
        for row in top:
            kinds = [_kind(cell) for cell in row.cells]
            if {"from", "to"} <= set(kinds) and not names & set(folded(row.cells)):
                others = [index for index, kind in enumerate(kinds) if kind not in ("from", "to")]
                timed = [index for index in others if kinds[index] == "time"]
                timed = timed or [i for i in others if not kinds[i] and row.cells[i]]
                if len(timed) != 1:
                    raise InputError(
                        f"a list of pairs needs one column of times, titled minutes or seconds; "
                        f"it has {quoted(row.cells)}"
                    )
                return delimiter, row, (kinds.index("from"), kinds.index("to"), timed[0])
        begins = [len(row.cells) == 3 and names >= set(folded(row.cells[:2])) for row in top]
        if begins[1:] and all(begins[1:]):
            return delimiter, Row(0, []) if begins[0] else top[0], (0, 1, 2)
    return None


def _kind(title: str) -> str | None:
    kinds = {meanings("pairs").get(word) for word in words_in(title)}
    if "distance" not in kinds and len(title) > 1 and unit_in(title):
        return "time"
    found = [kind for kind in ("distance", "time", "from", "to") if kind in kinds]
    return found[0] if found and found != ["from", "to"] else None


def _time(cell: str, unit: str | None, notation: Notation) -> float:
    require_value(cell)
    if is_blank(cell):
        return math.inf
    amount, cell_unit = notation.duration(cell)
    if cell_unit and unit not in SECONDS_IN:
        raise CellError(f'{quoted(cell)} needs a unit for its column; title that "minutes"')
    return amount * SECONDS_IN[cell_unit] / SECONDS_IN[unit] if cell_unit and unit else amount


def _matrix(
    times: dict[tuple[str, str], float], records: list[Record], context: TableContext
) -> Values:
    """Build the matrix, symmetric if no road is listed both ways. Other gaps mean no road."""
    labels = dict.fromkeys(label for pair in times for label in pair)
    counted = [names for names in numberings(len(records)) if set(names) == labels.keys()]
    candidates = *spellings(records), *counted
    names = next((names for names in candidates if labels.keys() >= set(names)), None)
    if names is None:
        missing = [e for e in records if not labels.keys() & folded([e.id, e.name])] or records
        raise InputError(f"the list has no road from or to {quoted(missing[0].label)}")
    index_of = {name: index for index, name in enumerate(dict.fromkeys(names))}
    matrix = np.full((len(index_of), len(index_of)), math.nan)
    for (origin, target), time in times.items():
        if origin in index_of and target in index_of:
            matrix[index_of[origin], index_of[target]] = time
    np.fill_diagonal(matrix, math.nan)
    if np.isnan(matrix + matrix.T).all():
        matrix = np.fmin(matrix, matrix.T)
        context.note("Each road is listed one way, so it takes as long both ways.")
    np.fill_diagonal(matrix, 0)
    if len(gaps := np.argwhere(np.isnan(matrix))):
        origin, target = (records[names.index(list(index_of)[index])].label for index in gaps[0])
        context.warn(
            f"Pairs that the list lacks count as no road: {len(gaps):,}, "
            f"such as from {quoted(origin)} to {quoted(target)}."
        )
    order = [index_of[name] for name in names]
    return np.where(np.isnan(matrix), math.inf, matrix)[np.ix_(order, order)]
