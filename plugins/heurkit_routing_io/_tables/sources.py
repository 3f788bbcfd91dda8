"""Opens a table of stops: finds its rows in a CSV file, or its sheet in a workbook."""

import itertools
import re

from heurkit import InputError
from heurkit_routing._model.faults import some
from heurkit_routing._model.limits import MAX_PLACES
from heurkit_routing_io._common.preview import Preview, limits_only
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import stop_header
from heurkit_routing_io._tables.counting import require_few_stops
from heurkit_routing_io._tables.files.rows import WORKBOOK_MARKS, Row, csv_rows, require_few_rows
from heurkit_routing_io._tables.sheets import open_sheets
from heurkit_routing_io._tables.stop_table import StopTable

_SPARE_ROWS = 200


def open_table(content: bytes, text: str, charset: str, options: ReadOptions) -> StopTable:
    """The table in a CSV file's `text`, or with no text, in a workbook's `content`."""
    context = TableContext(options=options)
    if text:
        context.rows = _read_csv(text, charset, context)
    else:
        _read_workbook(content, context)
    return StopTable(context)


def preview_table(preview: Preview, options: ReadOptions) -> None:
    if preview.head.startswith(WORKBOOK_MARKS):
        from heurkit_routing_io._tables.files.workbooks import first_rows

        if content := first_rows(preview.path, MAX_PLACES + _SPARE_ROWS):
            _read_workbook(content, TableContext(options=options))
        return
    delimiter = stop_header(options.columns).delimiter(preview.text)
    with preview.open() as text:
        require_few_rows(text, delimiter or ",")
        if delimiter and sum(1 for _ in itertools.islice(text, MAX_PLACES + 1)) > MAX_PLACES:
            text.seek(0)
            require_few_stops(csv_rows(text, delimiter), options)


def _read_csv(text: str, charset: str, context: TableContext) -> list[Row]:
    if context.options.sheet is not None:
        raise InputError("problem.sheet does not apply to a CSV file; remove it")
    delimiter = stop_header(context.options.columns).delimiter(text)
    context.usual_mark = "." if delimiter == "," else None
    context.note_charset(charset)
    rows = list(csv_rows(text, delimiter)) if delimiter else []
    if suspects := [row.number for row in rows if _swallows_rows(row, delimiter)]:
        context.warn(
            f"A cell in row {some(suspects)} seems to hold further rows, which are not planned. "
            "Look for a stray quotation mark."
        )
    return rows


def _swallows_rows(row: Row, delimiter: str) -> bool:
    """Whether a line in some cell has as many parts as the row, and two of them are numbers."""
    lines = (line for cell in row.cells if delimiter in cell for line in cell.split("\n"))
    return any(
        len(parts) >= max(3, len(row.cells))
        and sum(bool(re.fullmatch(r"-?\d[\d.,:-]*", part)) for part in parts) >= 2
        for parts in (line.split(delimiter) for line in lines)
    )


def _read_workbook(content: bytes, context: TableContext) -> None:
    open_sheets(content, context)
    if len(context.rows) > MAX_PLACES:
        with limits_only():
            require_few_stops(context.rows, context.options)
