"""The road times beside a table of stops: a chart, a list of pairs, or a provider's reply."""

from pathlib import Path

import numpy as np

from heurkit import InputError, Values, read_text
from heurkit_mtwtsp._tables.entries import Entry
from heurkit_mtwtsp._tables.remarks import Remarks
from heurkit_mtwtsp._tables.roads.charts import read_chart
from heurkit_mtwtsp._tables.roads.matching import SizeError
from heurkit_mtwtsp._tables.roads.pairs import read_pairs
from heurkit_mtwtsp._tables.roads.replies import read_reply


def read_road_times(
    path: Path,
    entries: list[Entry],
    all_rows: list[Entry],
    decimal_mark: str | None,
    remarks: Remarks,
) -> tuple[Values, str | None]:
    """A row and a column for each of `entries`, and the unit if the file states it."""
    text = read_text(path)
    try:
        if pairs := read_pairs(text, entries, decimal_mark, remarks):
            return pairs
        errors = []
        for places, indexes in _listings(entries, all_rows):
            try:
                if text.lstrip().startswith(("{", "[")):
                    matrix, unit = read_reply(text, places, remarks)
                else:
                    matrix, unit = read_chart(text, places, decimal_mark, remarks)
            except SizeError as error:
                errors.append(error)
                continue
            np.fill_diagonal(matrix, 0)
            if len(matrix) > 2 and not matrix.any():
                remarks.warnings.append(f"Every road time in {path.name} is 0.")
            return matrix if places is entries else matrix[np.ix_(indexes, indexes)], unit
        raise errors[0]
    except InputError as error:
        raise InputError(f"problem.matrix: {path}: {error}") from None


def _listings(entries: list[Entry], all_rows: list[Entry]) -> list[tuple[list[Entry], list[int]]]:
    """What a matrix may have a row for: each stop, each row of the table, or each customer.

    With each goes the place in it of each of `entries`.
    """
    firsts: dict[object, Entry] = {}
    customers = [firsts.setdefault((e.called, e.point), e) for e in entries]
    place_of = {entry: place for place, entry in enumerate(firsts.values())}
    return [
        (entries, list(range(len(entries)))),
        (all_rows, [entry.index for entry in entries]),
        (list(place_of), [place_of[entry] for entry in customers]),
    ]
