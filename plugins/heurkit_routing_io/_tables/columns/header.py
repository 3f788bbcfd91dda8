"""Splits a table into its header, its columns and its body, without comments and totals."""

import itertools
import re
from collections.abc import Mapping, Sequence

import attrs

from heurkit import InputError
from heurkit_routing._model.faults import quoted
from heurkit_routing_io._common.text import normalized, words_in
from heurkit_routing_io._settings import Columns
from heurkit_routing_io._tables.cells.words import WORDS, is_blank, meanings
from heurkit_routing_io._tables.columns.titles import TIMED, Title, read_title, unit_in
from heurkit_routing_io._tables.diagnostics import Diagnostics
from heurkit_routing_io._tables.files.rows import HeaderSearch, Row, column_name

_ROWS_ABOVE_HEADER = 50
_TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.I)
_MOST_WARNINGS = 20


@attrs.frozen(eq=False)
class Column:
    index: int
    label: str
    """The title as it is written, or "column F" if there is none."""
    title: Title
    cells: list[str]
    """The cells that are not blank."""
    heading: str
    """The label, followed by the column's cell in a row of units."""

    def of(self, row: Row) -> str:
        return row.at(self.index)


def stop_header(named: Columns | None) -> HeaderSearch:
    """The search for the row that names the most roles. A title in `named` counts double."""
    titles = (named or Columns()).labels().values()
    labels = set(map(normalized, itertools.chain.from_iterable(titles)))

    def score(row: Row) -> int:
        roles = {read_title(cell).role for cell in row.cells[:1000] if cell} - {None}
        return len(roles) + 2 * len(labels.intersection(map(normalized, row.cells)))

    return HeaderSearch(score, _ROWS_ABOVE_HEADER)


def is_row_of_units(row: Row) -> bool:
    """Whether a row holds only units, such as ",deg,deg,min,hh:mm"."""
    words = [word for cell in row.cells for word in words_in(cell)]
    known = {*WORDS["cells"]["units"], *meanings("units"), *meanings("measures")}
    has_digits = any(cell[:1].isdigit() for cell in map(str.strip, row.cells))
    is_a_name = bool(row.cells[0]) and not any(row.cells[1:])
    return not has_digits and not is_a_name and known.issuperset(words)


def with_groups(header: Row, above: Row) -> Row:
    """Prefix the header's time titles with the weekday or break in the row above them."""
    timed = [read_title(cell).role in TIMED for cell in header.cells]
    groups = {
        p: cell for p, cell in enumerate(above.cells[: len(timed)]) if p and cell and timed[p]
    }
    weekdays = [index for index, cell in groups.items() if read_title(cell).days]
    apart = {*WORDS["keywords"]["breaks"], *WORDS["hints"]["ban"]}
    cells = header.cells.copy()
    for index, group in groups.items():
        if (index in weekdays and weekdays[1:]) or not apart.isdisjoint(words_in(group)):
            is_pair = timed[index + 1 : index + 2] == [True] and not above.at(index + 1)
            for joined in range(index, index + 1 + is_pair):
                cells[joined] = f"{group} {cells[joined]}"
    return header._replace(cells=cells)


def make_columns(header: Row, units: Row | None, body: list[Row]) -> list[Column]:
    columns = []
    for index, label in enumerate(header.cells):
        title, under = read_title(label), units.at(index) if units else ""
        if under and not title.unit:
            title = title._replace(unit=unit_in(under))
        cells = [cell for row in body if (cell := row.at(index)) and not is_blank(cell)]
        if label or cells:
            label = label or f"column {column_name(index)}"
            columns.append(Column(index, label, title, cells, f"{label} {under}".strip()))
    return columns


def find_body(
    rows: list[Row], named: Columns | None, diagnostics: Diagnostics
) -> tuple[Row, list[Column], list[Row]]:
    """The header, its columns, and the rows below it."""
    _, header = stop_header(named).best(rows)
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
    """The row of units, if any, and the data rows. Each is a `what`, not a comment or a total."""
    rows = [row for row in rows if row.number > header.number and row.cells != header.cells]
    units = rows.pop(0) if rows[1:] and is_row_of_units(rows[0]) else None
    if units:
        diagnostics.note(f"Row {units.number} gives the units.")
    ignored = [row for row in rows if row.cells[0].startswith("#") and not any(row.cells[1:])]
    ignored += [row for row in rows[-1:] if _TOTAL.fullmatch(next(filter(None, row.cells)))]
    return units, without_rows(rows, ignored, what, diagnostics)


def without_rows(
    rows: list[Row], ignored: list[Row], what: str, diagnostics: Diagnostics
) -> list[Row]:
    for row in ignored[:_MOST_WARNINGS]:
        text = next(filter(None, row.cells))
        diagnostics.warn(f"Ignored row {row.number}, which is no {what}: {quoted(text)}.")
    numbers = {row.number for row in ignored}
    return [row for row in rows if row.number not in numbers]


def both_give(columns: Sequence[Column], what: str) -> str:
    """The start of a message about two columns that compete for one role."""
    return f"{quoted(columns[0].label)} and {quoted(columns[1].label)} both give {what}"


def columns_used(roles: Mapping[Column, str]) -> str:
    """The note that lists the mapped columns. A role is empty where the title makes it plain."""
    used = (f"{one.label} (as {role})" if role else one.label for one, role in roles.items())
    return f"Columns used: {', '.join(used)}."
