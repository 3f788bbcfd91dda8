"""Reads `problem.matrix`: a grid, a list of pairs, or a provider's saved reply."""

import itertools
from pathlib import Path

import numpy as np

from heurkit import Values, read_text
from heurkit_routing._model.faults import blamed_on
from heurkit_routing._model.limits import MAX_PLACES, LimitError
from heurkit_routing_io._common.json_preview import MATRIX, require_short_lists
from heurkit_routing_io._common.preview import limits_only, preview_of
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.files.rows import DELIMITERS, require_few_rows
from heurkit_routing_io._tables.travel.grid import read_grid
from heurkit_routing_io._tables.travel.matching import SizeError, is_json, is_plain_number
from heurkit_routing_io._tables.travel.pair_list import read_pairs
from heurkit_routing_io._tables.travel.replies import REPLY_LIMITS, read_reply


def read_road_times(
    path: Path, records: list[Record], all_rows: list[Record], context: TableContext
) -> tuple[Values, str | None]:
    """The travel times between `records`, and their unit if the file states it."""
    where = f"problem.matrix: {path}"
    with blamed_on(where), limits_only():
        _preview(path, len(all_rows))
    text = read_text(path)
    with blamed_on(where):
        if pairs := read_pairs(text, records, context):
            return pairs
        errors: list[SizeError] = []
        for places, indexes in _listings(records, all_rows):
            if errors and places == records:
                continue
            try:
                if is_json(text):
                    matrix, unit = read_reply(text, places, context)
                else:
                    matrix, unit = read_grid(text, places, context)
            except SizeError as error:
                errors.append(error)
                continue
            np.fill_diagonal(matrix, 0)
            if len(matrix) > 2 and not matrix.any():
                context.warn(f"Every road time in {path.name} is 0.")
            return matrix if places is records else matrix[np.ix_(indexes, indexes)], unit
        raise errors[0]


def _preview(path: Path, rows_of_table: int) -> None:
    """Refuse an oversized matrix by its first rows. A grid may be as wide as the table is long."""
    if not (preview := preview_of(path, None)):
        return
    head = preview.text
    with preview.open() as text:
        if is_json(head):
            require_short_lists(text, REPLY_LIMITS)
            return
        for line, mark in itertools.product(head.split("\n")[:10], "\t;, "):
            if sum(map(is_plain_number, line.split(mark))) > max(MAX_PLACES, rows_of_table) + 1:
                raise LimitError.of("the matrix has", MATRIX.words)
        require_few_rows(text, max(DELIMITERS, key=head.count))


def _listings(
    records: list[Record], all_rows: list[Record]
) -> list[tuple[list[Record], list[int]]]:
    """The places that a matrix may cover: each stop, each row of the table, or each customer.

    Each list comes with the index in it of each of `records`.
    """
    firsts: dict[object, Record] = {}
    customers = [firsts.setdefault((e.name_or_id, e.point), e) for e in records]
    index_of = {record: index for index, record in enumerate(firsts.values())}
    return [
        (records, list(range(len(records)))),
        (all_rows, [record.index for record in records]),
        (list(index_of), [index_of[record] for record in customers]),
    ]
