"""Finds the table of stops in a CSV file or a workbook."""

import contextlib
import re

import attrs

from heurkit import InputError, suggest
from heurkit_mtwtsp._formats.assembly import Assembly
from heurkit_mtwtsp._formats.cells import Notation
from heurkit_mtwtsp._formats.columns import Header, best_header, read_header
from heurkit_mtwtsp._formats.entries import EntryReader
from heurkit_mtwtsp._formats.faults import Faults, quoted
from heurkit_mtwtsp._formats.grid import DELIMITERS, Row, csv_rows, workbook_sheets
from heurkit_mtwtsp._formats.options import ReadOptions
from heurkit_mtwtsp._instance import Instance

_TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.I)
_HEAD = 1 << 16
_NO_HEADER = (
    "no header was found. A table of stops needs a row of column names such as name, lat, lon, "
    "service and windows; the other formats are VROOM JSON, TSPLIB and a TSPTW matrix"
)


def read_csv(text: str, charset: str, options: ReadOptions) -> Instance:
    """The separator is the one that gives the best header."""
    if options.sheet is not None:
        raise InputError("problem.sheet does not apply to a CSV file; remove it")

    def score(delimiter: str) -> int:
        with contextlib.suppress(InputError):
            return best_header(csv_rows(text[:_HEAD], delimiter))[0]
        return 0

    delimiter = max(DELIMITERS, key=score)
    if not score(delimiter):
        raise InputError(_NO_HEADER)
    is_guessed = not (options.charset or charset.startswith("utf"))
    notes = [f"Read as {charset} text (problem.charset)."] if is_guessed else []
    return _read(list(csv_rows(text, delimiter)), options, notes, "." if delimiter == "," else None)


def read_workbook(content: bytes, options: ReadOptions) -> Instance:
    sheets = workbook_sheets(content)
    name = None if options.sheet is None else str(options.sheet)
    if name is None:
        name = max(sheets, key=lambda sheet: best_header(sheets[sheet])[0], default=None)
    if name not in sheets:
        raise InputError(
            f"problem.sheet: there is no sheet {quoted(name)}; {suggest(str(name), sheets)}"
        )
    notes = [f"Read the sheet {name!r}, of {len(sheets)} (problem.sheet)."] * (len(sheets) > 1)
    return _read(sheets[name], options, notes, ".")


def _read(
    rows: list[Row], options: ReadOptions, notes: list[str], usual_mark: str | None
) -> Instance:
    _, top = best_header(rows)
    if top is None:
        raise InputError(_NO_HEADER)
    header = read_header(top)
    if not (options.matrix or header.single.keys() & {"lat", "x"}):
        raise InputError(
            f"row {top.number}: the columns {quoted(top.cells)} do not say where the stops are; "
            "add lat and lon, or x and y, or set problem.matrix"
        )
    below = [row for row in rows if row.number > top.number and row.cells != top.cells]
    body, skipped = _without_remarks(below, header)
    if not body:
        raise InputError(f"there are no rows below the header in row {top.number}")
    used = {
        column.place for column in (*header.single.values(), *header.timed) if column.role != "name"
    }
    cells = (cell for row in body for place, cell in enumerate(row.cells) if place in used)
    notation = Notation(cells, options.decimal_mark, options.date_order)
    if notation.decimal_mark is None and usual_mark and not _has_grouped_commas(body, used):
        notation.decimal_mark = usual_mark
    with Faults() as faults:
        entries = EntryReader(header, notation, faults, not options.matrix).entries(body)
        notes = [*notes, *header.notes()]
        instance = Assembly(header, entries, options, notes).instance(faults)
    return attrs.evolve(instance, warnings=[*skipped, *instance.warnings])


def _without_remarks(rows: list[Row], header: Header) -> tuple[list[Row], list[str]]:
    """Set aside comment lines, totals, and rows that have nothing in any column that is used."""
    places = [column.place for column in (*header.single.values(), *header.timed)]
    body, warnings = [], []
    for row in rows:
        is_comment = row.cells[0].startswith("#") and not any(row.cells[1:])
        is_total = row is rows[-1] and _TOTAL.fullmatch(next(filter(None, row.cells)))
        is_blank = not any(row.cells[place] for place in places if place < len(row.cells))
        if is_comment or is_total or is_blank:
            text = next(filter(None, row.cells))
            warnings.append(f"Ignored row {row.number}, which is no stop: {quoted(text)}.")
        else:
            body.append(row)
    return body, warnings[:20]


def _has_grouped_commas(rows: list[Row], places: set[int]) -> bool:
    cells = (cell for row in rows for place, cell in enumerate(row.cells) if place in places)
    return any(re.fullmatch(r"-?\d{1,3},\d{3}", cell) for cell in cells)
