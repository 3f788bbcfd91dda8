"""OpenDocument's ods, read here since calamine drops its errors, merges and hidden rows."""

import datetime
import re
import zipfile
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from heurkit_routing_io._tables.files.rows import Unsaved
from heurkit_routing_io._tables.files.workbooks import worksheet

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_TIME = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def read_ods(archive: zipfile.ZipFile) -> list[worksheet.Worksheet]:
    content = ElementTree.fromstring(archive.read("content.xml"))
    hiding = {
        style.get(f"{_STYLE}name")
        for style in content.iter(f"{_STYLE}style")
        if any(part.get(f"{_TABLE}display") == "false" for part in style)
    }
    sheets, size = [], 0
    for table in content.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table"):
        is_hidden = table.get(f"{_TABLE}style-name") in hiding
        sheet = worksheet.Worksheet(table.get(f"{_TABLE}name", ""), is_hidden)
        row, merges = 0, []
        for element in table.iter(f"{_TABLE}table-row"):
            cells, merged = _cells(element, row)
            merges += merged
            rows = range(row, row := row + _count(element, "rows-repeated"))
            worksheet.require_cell_limit(size := size + len(cells) * len(rows))
            for number in rows if cells else ():
                sheet.cells[number] = cells.copy()
                if element.get(f"{_TABLE}visibility", "visible") != "visible":
                    sheet.hidden_rows.add(number)
        sheet.spread(merges)
        sheets.append(sheet)
    return sheets


def _cells(element: Element, row: int) -> tuple[list[str], list[worksheet.Merge]]:
    """A row's cells up to the last that is filled. Empty ones may repeat to the sheet's edge."""
    cells: list[str] = []
    column, merges = 0, []
    for cell in element:
        repeats = _count(cell, "columns-repeated")
        if cell.tag == f"{_TABLE}table-cell" and (text := _text(cell)):
            worksheet.require_cell_limit(column + repeats)
            cells += [""] * (column - len(cells)) + [text] * repeats
            height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if height * width > 1:
                merges.append(
                    worksheet.Merge(range(row, row + height), range(column, column + width))
                )
        column += repeats
    return cells, merges


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _text(cell: Element) -> str:
    kind, paragraphs = cell.get(f"{_OFFICE}value-type"), cell.findall(f"{_TEXT}p")
    shown = worksheet.as_text("\n".join(map(_words, paragraphs)))
    if shown.startswith(("#", "Err:")):  # an error may have the value 0
        return shown
    if kind in ("float", "percentage", "currency"):
        return worksheet.shown_as(worksheet.as_text(float(cell.attrib[f"{_OFFICE}value"])), shown)
    if kind == "date":
        return worksheet.as_text(
            datetime.datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"])
        )
    if kind == "time" and (time := _TIME.fullmatch(cell.attrib[f"{_OFFICE}time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in time.groups())
        return worksheet.as_text(datetime.timedelta(days, seconds, minutes=minutes, hours=hours))
    if (formula := cell.get(f"{_TABLE}formula")) and not (kind or paragraphs):
        return Unsaved(formula)
    return shown or worksheet.as_text(cell.get(f"{_OFFICE}string-value", ""))


def _words(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab"):
        return " "
    if element.tag == f"{_TEXT}line-break":
        return "\n"
    return (element.text or "") + "".join(_words(part) + (part.tail or "") for part in element)
