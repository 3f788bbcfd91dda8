"""Lays a table out on a worksheet: typed cells, widths, a frozen header and a print setup."""

import datetime
import math
import textwrap
from collections.abc import Sequence
from typing import Any, TypeAlias

from rich.cells import cell_len

from heurkit_routing._model.timescale import MINUTES_PER_DAY
from heurkit_routing_io._views.cells import Cells
from heurkit_routing_io._views.colors import ALERT, ROUTE, SHIFT
from heurkit_routing_io._views.columns import CellType, Detail, ItineraryRow, OutputColumn, Totals

_EPOCH, _LAST_DAY = datetime.date(1899, 12, 30), 2_958_465
"""Excel counts days from the first, and shows none after the second."""
_NARROWEST, _WIDEST = 4, 30
_LINE_POINTS, _TALLEST_POINTS = 15, 409
_TEXT_MARGIN = 2
_PAGE_WIDTH = 160
"""The characters across a printed page at which the type is still about 9 points."""
_MOST_FROZEN_LINES = 5
"""With more text above a table, frozen titles would leave too little of a screen to scroll."""
_MOST_IN_HEADER = 120
"""A page's header has at most 255 characters, and an ampersand counts twice."""

_Style: TypeAlias = dict[str, Any]
_TITLE: _Style = {"bold": True, "bg_color": SHIFT, "bottom": 1, "text_wrap": True}
_CELL: _Style = {"valign": "top", "bottom": 7, "bottom_color": "#cbd2d9"}
_TEXT: _Style = {"align": "left", "indent": 1, "text_wrap": True}
_NUMBER: _Style = {"align": "right"}
_LINK: _Style = {"font_color": ROUTE, "underline": 1}
_LATE: _Style = {"font_color": ALERT}
_TOTAL: _Style = {"bold": True}


class Worksheets:
    """Adds tabs to an XlsxWriter workbook. Text is only ever written as a string."""

    def __init__(self, book: Any, cells: Cells) -> None:
        self._book, self.cells = book, cells
        self._formats: dict[object, Any] = {}

    def add(
        self,
        name: str,
        heading: str,
        columns: Sequence[OutputColumn],
        rows: Sequence[ItineraryRow | Totals],
        *,
        total: Totals | None = None,
        above: Sequence[str] = (),
        below: Sequence[str] = (),
        links: Sequence[str] = (),
    ) -> None:
        """A tab, with `heading` on each printed page. The first rows link to the tabs `links`."""
        sheet, top = self._book.add_worksheet(name), len(above) + 1 if above else 0
        styled = [
            (row, _LATE if isinstance(row, ItineraryRow) and row.missed else {}) for row in rows
        ]
        styled += [(total, _TOTAL)] if total else []
        widths = [self._write_column(sheet, top, *pair, styled) for pair in enumerate(columns)]
        sheet.set_row(top, 2 * _LINE_POINTS + 2)
        texts = [pair for pair in zip(columns, widths, strict=True) if pair[0].is_text]
        for y, (row, _) in enumerate(styled, top + 1):
            counts = (_count_lines(column.value(row) or "", width) for column, width in texts)
            _set_height(sheet, y, max(counts, default=1))
        for y, (tab, row) in enumerate(zip(links, rows, strict=False), top + 1):
            style = self._format(_CELL | _TEXT | _LINK)
            sheet.write_url(y, 0, f"internal:'{tab}'!A1", style)
            _write_text(sheet, y, 0, columns[0].value(row), style)
        bottom = top + len(styled) + 2
        for y, line in (*enumerate(above), *enumerate(below, bottom)):
            style = self._format({"text_wrap": True, "valign": "top", "bold": y == 0})
            sheet.merge_range(y, 0, y, len(columns) - 1, "", style)
            _write_text(sheet, y, 0, line, style)
            _set_height(sheet, y, _count_lines(line, sum(widths)))
        if sum(_count_lines(line, sum(widths)) for line in above) <= _MOST_FROZEN_LINES:
            sheet.freeze_panes(top + 1, 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        # The ids at either side are for reading the tab back, and would only shrink the print.
        printed = [x for x, column in enumerate(columns) if column.detail < Detail.FILE]
        sheet.print_area(0, printed[0], bottom + len(below) - 1, printed[-1])
        _set_up_pages(sheet, heading, top)
        if not (above or below):  # a sentence spans all columns, and must not be cut
            name_column = next(x for x in printed if columns[x].is_text)
            _spread_over_pages(sheet, widths, printed, name_column)

    def _write_column(
        self,
        sheet: Any,
        top: int,
        x: int,
        column: OutputColumn,
        rows: Sequence[tuple[ItineraryRow | Totals, _Style]],
    ) -> int:
        """Write the title and the cells, and return the width."""
        values = [column.value(row) for row, _ in rows]
        if column.kind is CellType.TIME:
            values = [None if time is None else self._time(time) for time in values]
        pattern, length = self._number_format(column, [v for v in values if v is not None])
        own, side = _CELL | {"num_format": pattern}, _TEXT if column.is_text else _NUMBER
        _write_text(sheet, top, x, column.title, self._format(_TITLE | side))
        for y, (value, (_, style)) in enumerate(zip(values, rows, strict=True), top + 1):
            cell_format = self._format(own | side | style)
            if value is None:
                sheet.write_blank(y, x, None, cell_format)
            elif isinstance(value, str):
                _write_text(sheet, y, x, value, cell_format)
            else:
                sheet.write_number(y, x, value, cell_format)
        width = min(
            max(_NARROWEST, length, *map(len, column.title.replace(" (", "\n(").splitlines())),
            _WIDEST,
        )
        width += _TEXT_MARGIN if column.is_text else 1
        sheet.set_column(x, x, width)
        return width

    def _time(self, time: float) -> float | None:
        """A time as Excel counts it, rounded to the minute as in the other views."""
        scale = self.cells.scale
        if scale.style == "number":
            return time
        days = math.floor(time * self.cells.time_factor + 0.5) / MINUTES_PER_DAY
        days += (scale.first_day - _EPOCH).days if scale.first_day else 0
        return days if 0 <= days < _LAST_DAY else None

    def _number_format(self, column: OutputColumn, values: list[Any]) -> tuple[str, int]:
        """The format of a column's cells, and the length of the longest as it is shown."""
        scale = self.cells.scale
        if column.is_text:
            lines = (line for value in values for line in value.splitlines())
            return "@", max(map(cell_len, lines), default=0)
        if column.kind is CellType.TIME and scale.style != "number":
            if scale.first_day:
                return "yyyy-mm-dd hh:mm", 16
            latest = max(values, default=0)
            return "hh:mm" if latest < 1 else "[hh]:mm", max(2, len(f"{24 * latest:.0f}")) + 3
        numbers = [value for value in values if not isinstance(value, str)]
        if column.number_format:
            lengths = (len(str(number)) for number in numbers)
            return column.number_format, max(lengths, default=0) + column.number_format.count("0")
        most = 3 if any(0 < number < 0.1 for number in numbers) else 2
        most = most if column.decimals is None else column.decimals
        exact = (
            n for n in range(most) if all(round(one, n) == round(one, most) for one in numbers)
        )
        decimals = next(exact, most)
        length = max((len(f"{number:,.{decimals}f}") for number in numbers), default=0)
        return f"#,##0.{'0' * decimals}".removesuffix("."), length

    def _format(self, properties: _Style) -> Any:
        if (key := frozenset(properties.items())) not in self._formats:
            self._formats[key] = self._book.add_format(properties)
        return self._formats[key]


def _write_text(sheet: Any, y: int, x: int, text: str, style: Any) -> None:
    text = text.encode(errors="replace").decode()  # JSON can hold half a character
    if text.startswith("<r>"):  # XlsxWriter would take it for its own markup
        sheet.write_rich_string(y, x, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(y, x, text, style)


def _count_lines(text: str, width: int) -> int:
    """An estimate of the lines that a text wraps to in a column. Wide characters count twice."""
    room = width - _TEXT_MARGIN
    if 0 < len(text) <= room and text.isascii() and text.isprintable():
        return 1  # most cells, for which wrapping is slow
    narrow = "".join(one * 2 if cell_len(one) > 1 else one for one in text)
    wrapped = (textwrap.wrap(line, room) for line in narrow.splitlines())
    return sum(len(lines) or 1 for lines in wrapped)


def _set_height(sheet: Any, y: int, lines: int) -> None:
    """LibreOffice does not fit a row to its text on loading, so the file has to give the height."""
    if lines > 1:
        sheet.set_row(y, min(lines * _LINE_POINTS, _TALLEST_POINTS))


def _spread_over_pages(sheet: Any, widths: list[int], printed: list[int], name_column: int) -> None:
    """Print a wide table on several pages across, each with the columns up to `name_column`."""
    room = _PAGE_WIDTH - sum(widths[printed[0] : name_column + 1])
    pages, used = 1, 0
    for width in widths[name_column + 1 : printed[-1] + 1]:
        if used + width > room:
            pages, used = pages + 1, 0
        used += width
    if pages > 1:
        sheet.fit_to_pages(pages, 0)
        sheet.repeat_columns(printed[0], name_column)
        sheet.print_across()


def _set_up_pages(sheet: Any, heading: str, title_row: int) -> None:
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_margins(left=0.4, right=0.4)
    sheet.repeat_rows(title_row)
    sheet.set_header("&L" + heading[:_MOST_IN_HEADER].replace("&", "&&"), {"scale_with_doc": False})
    sheet.set_footer("&R&P / &N")
