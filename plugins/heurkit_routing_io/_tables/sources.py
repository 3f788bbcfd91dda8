"""Opens a table of stops: finds its rows in a CSV file, or its sheet in a workbook."""

import functools
import itertools
import re
from pathlib import Path

from heurkit import InputError, suggest
from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.limits import MAX_PLACES
from heurkit_routing_io._common.preview import Preview, limits_only
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import stop_header
from heurkit_routing_io._tables.counting import require_few_stops
from heurkit_routing_io._tables.files.rows import WORKBOOK_MARKS, Row, csv_rows, require_few_rows
from heurkit_routing_io._tables.stop_table import StopTable
from heurkit_routing_io._tables.vehicle_table import is_vehicle_sheet

_SPARE_ROWS = 200


def open_table(content: bytes, text: str, charset: str, options: ReadOptions) -> StopTable:
    """The table in a CSV file's `text`, or with no text, in a workbook's `content`."""
    context = TableContext(options=options)
    rows = _read_csv(text, charset, context) if text else _read_workbook(content, context)
    return StopTable(rows, context)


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


def _read_workbook(content: bytes, context: TableContext) -> list[Row]:
    """The rows of `problem.sheet`, or else of the visible sheet with the best header."""
    from heurkit_routing_io._tables.files.workbooks import read_sheets

    sheets, options = {sheet.name: sheet for sheet in read_sheets(content)}, context.options
    rows_of = functools.cache(lambda name: sheets[name].rows())
    name = str(options.sheet)
    if options.sheet is None:
        scores = {key: stop_header(options.columns).best(rows_of(key))[0] for key in sheets}
        visible = [key for key, sheet in sheets.items() if not sheet.is_hidden and scores[key]]
        if isinstance(options.vehicles, Path):
            visible = [key for key in visible if not is_vehicle_sheet(key)] or visible
        if not visible and (hidden := [quoted(key) for key in sheets if scores[key]]):
            raise InputError(f"only hidden sheets hold a table ({some(hidden)}); set problem.sheet")
        if not visible:
            return []
        name = max(visible, key=scores.__getitem__)
        others = (key for key in visible if key != name and not is_vehicle_sheet(key))
        if unread := [quoted(key) for key in others if scores[key] > 2]:
            context.warn(f"Only the sheet {name!r} is planned, not {some(unread)} (problem.sheet).")
    if name not in sheets:
        raise InputError(
            f"problem.sheet: there is no sheet {quoted(name)}; {suggest(name, sheets)}"
        )
    for other in filter(is_vehicle_sheet, sheets):
        if other != name and not isinstance(options.vehicles, Path):
            context.warn(
                f"The sheet {other!r} is not read. To plan with its vehicles, set "
                "problem.vehicles to this file."
            )
    if len(sheets) > 1:
        context.note(f"Read the sheet {name!r}, of {len(sheets)} (problem.sheet).")
    context.warnings += sheets[name].warnings
    if len(rows := rows_of(name)) > MAX_PLACES:
        with limits_only():
            require_few_stops(rows, options)
    return rows
