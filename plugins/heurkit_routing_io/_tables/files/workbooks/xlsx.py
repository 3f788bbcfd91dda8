"""Excel's xlsx. calamine gives the values, and the XML what it leaves out."""

import io
import posixpath
import re
import zipfile
from typing import IO
from xml.etree import ElementTree

from heurkit_routing_io._tables.files.rows import Row, Unsaved
from heurkit_routing_io._tables.files.workbooks import worksheet
from heurkit_routing_io._tables.files.workbooks.abridge import chunks

_CELL_REFERENCE = re.compile(rb"""\br\s*=\s*["']([A-Za-z]{0,7})([0-9]{1,12})["']""")
_STRING_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']([0-9]{1,20})""")
_SAMPLE_BYTES = 1 << 13
_TRUE = "1", "true"


def read_xlsx(content: bytes, archive: zipfile.ZipFile) -> list[worksheet.Worksheet]:
    from python_calamine import CalamineWorkbook

    require_few_cells(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    index = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    is_uncalculated = any(c.get("fullCalcOnLoad") in _TRUE for c in index.iterfind("{*}calcPr"))
    sheets, formats = [], _number_formats(archive)
    for entry in index.iterfind("{*}sheets/{*}sheet"):
        sheet = worksheet.Worksheet(
            entry.get("name", ""), entry.get("state", "visible") != "visible"
        )
        values = book.get_sheet_by_name(sheet.name, load_merged_cells=True)
        for row, cells in enumerate(values.to_python(skip_empty_area=False)):
            sheet.cells[row] = [worksheet.as_text(cell) for cell in cells]
        link = next(value for key, value in entry.items() if key.endswith("}id"))
        with archive.open(posixpath.normpath(posixpath.join("/xl", targets[link]))[1:]) as file:
            _add_xml_details(sheet, file, is_uncalculated, formats)
        corners = values.merged_cell_ranges or ()
        sheet.spread(
            [worksheet.Merge(range(a[0], b[0] + 1), range(a[1], b[1] + 1)) for a, b in corners]
        )
        sheets.append(sheet)
    return sheets


def _number_formats(archive: zipfile.ZipFile) -> dict[str, str]:
    """The workbook's custom number formats, by the style index that a cell refers to."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    defined = styles.iterfind("{*}numFmts/{*}numFmt")
    codes = {one.get("numFmtId"): one.get("formatCode", "") for one in defined}
    used = (one.get("numFmtId") for one in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(style): codes[key] for style, key in enumerate(used) if key in codes}


def _add_xml_details(
    sheet: worksheet.Worksheet, file: IO[bytes], is_uncalculated: bool, formats: dict[str, str]
) -> None:
    """Note hidden rows, codes, errors and unsaved formulas. calamine gives the last two as empty.

    A library that cannot calculate saves no value or a 0, and asks for a calculation on loading.
    """
    row = -1
    for _, element in ElementTree.iterparse(file):
        if not element.tag.endswith("}row"):
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        if element.get("hidden") in _TRUE:
            sheet.hidden_rows.add(row)
        for cell in element:
            letters = cell.get("r", "").rstrip("0123456789").encode()
            column = _column_number(letters) - 1 if "r" in cell.attrib else column + 1
            parts = {part.tag.rpartition("}")[2]: part.text for part in cell}
            value, kind = parts.get("v"), cell.get("t", "n")
            if number_format := formats.get(cell.get("s", "")):
                worksheet.as_code(Row(row, sheet.cells.get(row, [])).at(column), number_format)
            if kind == "e":
                sheet.put(row, column, value or "#VALUE!")
            elif "f" in parts and "is" not in parts:
                is_saved = value or (kind == "str" and "v" in parts)
                if not is_saved or (is_uncalculated and value == "0"):
                    sheet.put(row, column, Unsaved(f"={parts['f'] or ''}"))
        element.clear()


def require_few_cells(archive: zipfile.ZipFile, is_sampled: bool = False) -> None:
    """Refuse a workbook with too many cells. A sample gives a lower bound at unpacking speed."""
    cells = 0
    for part in archive.infolist():
        rows = columns = strings = 0
        for chunk in chunks(archive, part):
            text = chunk[-_SAMPLE_BYTES:] if is_sampled else chunk
            found = [one for one in _CELL_REFERENCE.findall(text) if one[0]]
            columns = max([columns, *map(_column_number, {letters for letters, _ in found})])
            rows = max([rows, *(int(row) for _, row in found)])
            strings = max([strings, *map(int, _STRING_COUNT.findall(text))])
            worksheet.require_cell_limit(cells + rows * columns + strings)
        cells += rows * columns + strings


def _column_number(letters: bytes) -> int:
    """The number for a column's letters: 1 for A, and 27 for AA."""
    return sum((code - 64) * 26**power for power, code in enumerate(reversed(letters.upper())))
