"""A worksheet's cells as text, as a person sees them, whatever the workbook's format."""

import datetime
import re
from typing import NamedTuple

import attrs

from heurkit_routing._model.limits import LimitError
from heurkit_routing_io._tables.files.rows import Numeric, Row, clean

MAX_SHEET_CELLS = 5_000_000

# A time of 24:00 or more comes as a date soon after the day that the workbook counts from.
_DAY_ZERO = {
    1899: datetime.datetime(1899, 12, 30),
    1900: datetime.datetime(1899, 12, 31),
    1904: datetime.datetime(1904, 1, 1),
}
_MARKUP = re.compile(r"""\[[^]]*]|["\\]""")
_PATTERN = re.compile(r"[-+() /]*[0#][-() /0#]*")


class Merge(NamedTuple):
    rows: range
    columns: range


@attrs.define
class Worksheet:
    """One sheet of a workbook. Rows and columns count from 0."""

    name: str
    is_hidden: bool
    cells: dict[int, list[str]] = attrs.Factory(dict)
    hidden_rows: set[int] = attrs.Factory(set)
    warnings: list[str] = attrs.Factory(list)

    def put(self, row: int, column: int, cell: str) -> None:
        cells = self.cells.setdefault(row, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = cell

    def spread(self, merges: list[Merge]) -> None:
        """Copy each merged cell down its rows. A time, unlike a heading, also fills two columns."""
        last = max(self.cells, default=0)
        require_cell_limit(sum(len(merge.rows[: last + 1]) for merge in merges))
        for rows, columns in merges:
            cell = Row(0, self.cells.get(rows[0], [])).at(columns[0])
            width = 2 if len(columns) == 2 and cell[:1].isdigit() and ":" in cell else 1
            for row in rows[: last + 1]:
                if cell and any(self.cells.get(row, ())):
                    for column in columns[:width]:
                        self.put(row, column, cell)

    def rows(self) -> list[Row]:
        """The rows that are not empty, padded to one width."""
        filled = sorted((row, cells) for row, cells in self.cells.items() if any(cells))
        width = max((len(cells) for _, cells in filled), default=0)
        require_cell_limit(width * len(filled))
        return [
            Row(row + 1, cells + [""] * (width - len(cells)), row in self.hidden_rows)
            for row, cells in filled
        ]


def require_cell_limit(cells: int) -> None:
    """Refuse a small file that would expand to a huge workbook, before it is loaded."""
    if cells > MAX_SHEET_CELLS:
        raise LimitError(
            f"the workbook spans more than the limit of {MAX_SHEET_CELLS:,} cells; "
            "copy the table to a new workbook, or save it as CSV"
        )


def as_text(value: object) -> str:
    """A value as text, dates in ISO form. Hours get no leading zero, which would imply 24 hours."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Numeric(int(value) if value % 1 == 0 else repr(value))
    if isinstance(value, datetime.date) and not isinstance(value, datetime.datetime):
        value = datetime.datetime.combine(value, datetime.time())
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(_DAY_ZERO[1900], value) - _DAY_ZERO[1900]
    if isinstance(value, datetime.datetime) and value.year in _DAY_ZERO:
        value = value - _DAY_ZERO[value.year]
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime.datetime):
        return (value + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    return clean(str(value))


def as_code(cell: str, number_format: str) -> str:
    """Record how a format of digits and separators shows a postal code or a phone number."""
    if not (isinstance(cell, Numeric) and cell.isdecimal()):
        return cell
    sections = number_format.split(";")
    is_long = sections[0].startswith("[<=") and len(cell) > sections[0].count("9")
    pattern = _MARKUP.sub("", sections[-1 if is_long else 0])
    if not _PATTERN.fullmatch(pattern):
        return cell
    first = len(pattern) - len(pattern.lstrip("-+() /"))
    digits, parts = list(cell), []
    for mark in reversed(pattern[first:]):
        parts.append(mark if mark not in "0#" else digits.pop() if digits else mark.strip("#"))
    return shown_as(cell, pattern[:first] + "".join(digits + parts[::-1]))


def shown_as(cell: str, text: str) -> str:
    """Record on a `Numeric` cell the `text` that the sheet shows, if it has the same digits."""
    is_code = re.fullmatch(r"[-+() /\d]+", text) and re.sub(r"\D", "", text).lstrip("0") == cell
    if is_code and isinstance(cell, Numeric):
        cell.shown = text.strip()
    return cell
