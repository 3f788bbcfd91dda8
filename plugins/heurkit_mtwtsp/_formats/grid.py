"""The cells of a CSV file or a workbook, as text."""

import csv
import datetime
import io
import re
import unicodedata
import zipfile
from collections.abc import Iterator
from typing import NamedTuple

from heurkit import InputError

DELIMITERS = ",;\t|"
MAX_ROWS = 200_000
MAX_SHEET_CELLS = 5_000_000
MAX_UNPACKED_BYTES = 200 << 20

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad\u202a\u202c"))
_CELL_REFERENCE = re.compile(rb"""\br\s*=\s*["']([A-Za-z]{0,7})([0-9]{1,12})["']""")
_STRING_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']([0-9]{1,20})""")


class Row(NamedTuple):
    number: int
    cells: list[str]


def csv_rows(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that are not empty, numbered as a spreadsheet would show them."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            if number > MAX_ROWS:
                raise InputError(f"the table has more than the limit of {MAX_ROWS:,} rows")
            if any(cells := [_clean(cell) for cell in cells]):
                yield Row(number, cells)
    except csv.Error as error:
        raise InputError(f"row {number + 1}: {error}; is a quotation mark left open?") from None


def workbook_sheets(content: bytes) -> dict[str, list[Row]]:
    """The rows of each sheet. Dates and times become text in ISO form."""
    from python_calamine import CalamineWorkbook

    if not content.startswith(b"PK"):
        raise InputError("this is an old or a password-protected workbook; save it as xlsx or CSV")
    try:
        _require_modest(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in the Rust reader is no Exception
        raise InputError(
            f"the workbook is damaged ({error}); save it again as xlsx or CSV"
        ) from None
    return {
        name: [
            Row(number, cells)
            for number, values in enumerate(rows, 1)
            if any(cells := [_as_text(value) for value in values])
        ]
        for name, rows in sheets.items()
    }


def _require_modest(content: bytes) -> None:
    """Refuse, before it is loaded, a small file that stands for a huge workbook."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError("this archive is not an xlsx workbook; save it as xlsx or CSV")
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"the workbook unpacks to over the limit of {MAX_UNPACKED_BYTES >> 20} MB"
            )
        cells = 0
        for part in archive.infolist():
            with archive.open(part) as file:
                text = file.read(part.file_size + 1)
            rows = columns = 0
            for reference in _CELL_REFERENCE.finditer(text):
                letters = enumerate(reversed(reference[1].upper()))
                columns = max(columns, sum((code - 64) * 26**place for place, code in letters))
                rows = max(rows, int(reference[2])) if reference[1] else rows
            cells += rows * columns + max(map(int, _STRING_COUNT.findall(text)), default=0)
            if cells > MAX_SHEET_CELLS:
                raise InputError(
                    f"the workbook spans more than the limit of {MAX_SHEET_CELLS:,} cells; "
                    "copy the table to a new workbook, or save it as CSV"
                )


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(value)
    if isinstance(value, datetime.datetime) and value.year <= 1900:  # a time of 24:00 or more
        value = value - datetime.datetime(1899, 12, 31)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime.date) and not isinstance(value, datetime.datetime):
        return f"{value} 00:00"  # the reader gives a date for a date and time at midnight
    return _clean(str(value))


def _clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
    return cell.strip()
