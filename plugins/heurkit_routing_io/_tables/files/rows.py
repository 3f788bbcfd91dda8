"""Rows of text cells, the CSV reader, and the search for a header among rows."""

import contextlib
import csv
import io
import itertools
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TextIO

from heurkit import InputError
from heurkit_routing._model.faults import some
from heurkit_routing._model.limits import LimitError
from heurkit_routing_io._tables.diagnostics import CellError

DELIMITERS = ",;\t|"
WORKBOOK_MARKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MAX_ROWS = 200_000

_HEAD = 1 << 16
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad\u202a\u202c"))
# Spreadsheet errors in any language: #REF!, #NAME?, #¡VALOR!, #N/A, #NV, ####, and Err:502.
_ERROR = re.compile(r"#(\D{2,14}0?[!?]|N/[A-Z]|NV|GETTING_DATA|#{2,})|Err:\d{3}", re.I)


class Numeric(str):
    """A workbook's number, whose point is a decimal mark whatever the settings say."""

    shown = ""
    """The number as displayed, if its format is one for codes, such as 00100."""


class Unsaved(str):
    """A formula for which the workbook holds no value."""


class Row(NamedTuple):
    number: int
    cells: list[str]
    is_hidden: bool = False
    end: str = ""
    """A row that holds a whole shipment is read twice: for the "pickup" and for the "delivery"."""

    def at(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


def csv_rows(text: str | TextIO, delimiter: str) -> Iterator[Row]:
    """The rows that are not empty, numbered as a spreadsheet would show them."""
    lines = io.StringIO(text) if isinstance(text, str) else text
    number = 0
    try:
        for number, cells in _numbered(lines, delimiter):
            if any(cells := [clean(cell) for cell in cells]):
                yield Row(number, cells)
    except csv.Error as error:
        raise InputError(f"row {number + 1}: {error}; is a quotation mark left open?") from None


def require_few_rows(text: TextIO, delimiter: str) -> None:
    """Refuse too many rows, and rewind. Rows are parsed only if the lines are too many."""
    counts = (chunk.count("\n") for chunk in iter(lambda: text.read(1 << 20), ""))
    if any(lines >= MAX_ROWS for lines in itertools.accumulate(counts)):
        text.seek(0)
        with contextlib.suppress(csv.Error):
            for _ in _numbered(text, delimiter):
                pass
    text.seek(0)


def _numbered(lines: TextIO, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    for row in enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1):
        if row[0] > MAX_ROWS:
            raise LimitError.of("the table has", f"{MAX_ROWS:,} rows")
        yield row


def clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
    return cell.strip()


def spreadsheet_error(cell: str) -> str | None:
    """The message for a cell that holds an error or an unsaved formula, or else None."""
    if isinstance(cell, Unsaved):
        return "it is a formula with no saved value; open the workbook in a spreadsheet and save it"
    if _ERROR.fullmatch(cell):
        return f"it holds the spreadsheet error {cell}; mend the cell, or empty it"
    return None


def require_value(cell: str) -> None:
    if cause := spreadsheet_error(cell):
        raise CellError(cause)


def column_name(index: int) -> str:
    """A column's letters in a spreadsheet: A to Z, then AA and so on."""
    return (column_name(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def hidden_rows(rows: Iterable[Row]) -> str:
    """The numbers of the first few hidden rows, for a message. Empty if there are none."""
    return some([row.number for row in rows if row.is_hidden])


class HeaderSearch(NamedTuple):
    """Finds the header of one kind of table, as the best-scoring of its first rows."""

    score: Callable[[Row], int]
    depth: int

    def best(self, rows: Iterable[Row]) -> tuple[int, Row | None]:
        """The best score and its row, which is None if no row scores."""
        scored = ((self.score(row), row) for row in itertools.islice(rows, self.depth))
        return max([(0, None), *scored], key=lambda pair: pair[0])

    def delimiter(self, text: str) -> str:
        """The CSV delimiter that gives the best header, and of those the widest first rows.

        It is empty if none gives a header or splits a row.
        """
        scores = {"": (0, 1)}
        for delimiter in DELIMITERS:
            with contextlib.suppress(InputError):
                rows = list(itertools.islice(csv_rows(text[:_HEAD], delimiter), self.depth))
                score, header = self.best(rows)
                widths = [len(row.cells) for row in ([header] if header else rows[:1])]
                scores[delimiter] = score, max(widths, default=0)
        return max(scores, key=scores.__getitem__)
