"""Excel's older xls, by xlrd, which unlike calamine reports errors and hidden rows."""

import datetime
import io
from typing import Any

from heurkit_routing_io._tables.files.rows import column_name
from heurkit_routing_io._tables.files.workbooks import worksheet

_LONGEST_TIME_DAYS = 60


def read_xls(content: bytes) -> list[worksheet.Worksheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_DATE and cell.value < _LONGEST_TIME_DAYS:
            return worksheet.as_text(datetime.timedelta(days=cell.value))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return worksheet.as_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return worksheet.as_text(bool(cell.value))
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return worksheet.as_code(worksheet.as_text(cell.value), (style and style.format_str) or "")

    worksheet.require_cell_limit(sum(source.nrows * source.ncols for source in book.sheets()))
    sheets = []
    for source in book.sheets():
        sheet = worksheet.Worksheet(source.name, bool(source.visibility))
        sheet.cells = {row: [text(cell) for cell in source.row(row)] for row in range(source.nrows)}
        sheet.hidden_rows = {row for row, form in source.rowinfo_map.items() if form.hidden}
        sheet.spread(
            [worksheet.Merge(range(*ends[:2]), range(*ends[2:])) for ends in source.merged_cells]
        )
        # The format stores a formula that was never calculated as one that gave empty text.
        empty = (
            f"{column_name(column)}{row + 1}"
            for row in range(source.nrows)
            for column, cell in enumerate(source.row(row))
            if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value
        )
        if first := next(empty, None):
            sheet.warnings.append(
                f"Cells such as {first} are read as empty, but may be formulas with no saved value."
            )
        sheets.append(sheet)
    return sheets
