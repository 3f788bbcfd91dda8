"""Parts a table's header and its rows of stops from titles, comments and totals."""

import re

from heurkit import InputError
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.remarks import Diagnostics
from heurkit_routing_io._settings import Columns
from heurkit_routing_io._tables.columns.header import (
    Column,
    best_header,
    is_row_of_units,
    make_columns,
    with_groups,
)
from heurkit_routing_io._tables.columns.mapping import ColumnMapping
from heurkit_routing_io._tables.files.rows import Row

_TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.I)
_MOST_WARNINGS = 20


def find_body(
    rows: list[Row], named: Columns | None, diagnostics: Diagnostics
) -> tuple[Row, list[Column], list[Row]]:
    """The header, its columns, and the rows below it."""
    _, header = best_header(rows, named)
    if header is None:
        raise InputError(
            "no header was found. A table of stops needs a row of column names such as name, lat, "
            "lon, service and windows, or problem.columns to name its own; the other formats are "
            "VROOM JSON, TSPLIB and a TSPTW matrix. Addresses must be geocoded first, since "
            "heurkit does not look up their coordinates"
        )
    units, body = rows_below(header, rows, "stop", diagnostics)
    for above in [row for row in rows if row.number == header.number - 1]:
        header = with_groups(header, above)
    return header, make_columns(header, units, body), body


def rows_below(
    header: Row, rows: list[Row], what: str, diagnostics: Diagnostics
) -> tuple[Row | None, list[Row]]:
    """Any row of units, and the rows that are each a `what`: no comment, and no total."""
    rows = [row for row in rows if row.number > header.number and row.cells != header.cells]
    units = rows.pop(0) if rows[1:] and is_row_of_units(rows[0]) else None
    if units:
        diagnostics.notes.append(f"Row {units.number} gives the units.")
    ignored = [row for row in rows if row.cells[0].startswith("#") and not any(row.cells[1:])]
    ignored += [row for row in rows[-1:] if _TOTAL.fullmatch(next(filter(None, row.cells)))]
    return units, _without(rows, ignored, what, diagnostics)


def rows_of_stops(
    body: list[Row], header: Row, mapping: ColumnMapping, diagnostics: Diagnostics
) -> list[Row]:
    """Those that have something in a column that is read."""
    columns = [column for column, role in mapping.roles().items() if role != "date"]
    empty = [row for row in body if not any(column.of(row) for column in columns)]
    body = _without(body, empty, "stop", diagnostics)
    if not body:
        raise InputError(f"there are no rows below the header in row {header.number}")
    if hidden := [row.number for row in body if row.is_hidden]:
        diagnostics.warnings.append(
            f"Rows that are hidden or filtered out are planned like the others: {some(hidden)}. "
            "Delete those that are not to be served."
        )
    return body


def _without(rows: list[Row], ignored: list[Row], what: str, diagnostics: Diagnostics) -> list[Row]:
    for row in ignored[:_MOST_WARNINGS]:
        text = next(filter(None, row.cells))
        diagnostics.warnings.append(
            f"Ignored row {row.number}, which is no {what}: {quoted(text)}."
        )
    numbers = {row.number for row in ignored}
    return [row for row in rows if row.number not in numbers]
