"""Splits a table into its header, its columns and its body, without comments and totals."""

import functools
import itertools
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence

import attrs

from heurkit import InputError, suggest
from heurkit_routing._model.faults import quoted
from heurkit_routing_io._common.report import Fate
from heurkit_routing_io._common.text import normalized, words_in
from heurkit_routing_io._settings import Columns
from heurkit_routing_io._tables.cells.terms import contains_term
from heurkit_routing_io._tables.cells.words import WORDS, is_blank, meanings
from heurkit_routing_io._tables.columns.titles import (
    TIMED,
    Title,
    read_end_title,
    read_title,
    unit_in,
)
from heurkit_routing_io._tables.diagnostics import Diagnostics
from heurkit_routing_io._tables.files.rows import HeaderSearch, Row, column_name

ROW_NUMBER = "row number"

_ROWS_ABOVE_HEADER = 50
_COMMENT_OR_RULED_LINE = re.compile(r"#|[-=_*`]{3,}$")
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
    synonyms: dict[str, str] = attrs.Factory(dict)
    """What to read in place of a cell, by its normalized text."""

    def of(self, row: Row) -> str:
        """A row's cell as it is read."""
        cell = self.written(row)
        return self.synonyms.get(normalized(cell), cell) if self.synonyms else cell

    def written(self, row: Row) -> str:
        return row.at(self.index)

    @property
    def parts(self) -> list["Column"]:
        """The columns of the sheet that this one stands for."""
        return [self]

    def label_in(self, row: Row) -> str:
        """The title above a row's cell."""
        return self.label

    def refill(self, body: list[Row]) -> None:
        """Take the `cells` from these rows."""
        self.cells[:] = (cell for cell in map(self.of, body) if cell and not is_blank(cell))

    @functools.cached_property
    def values(self) -> list[str]:
        """The distinct cells, the most frequent first. Of several spellings, the first stands."""
        spellings = {normalized(cell): cell for cell in reversed(self.cells)}
        return [spellings[text] for text, _ in Counter(map(normalized, self.cells)).most_common()]

    @property
    def has_repeats(self) -> bool:
        return len(self.values) < len(self.cells)

    def is_about(self, *lists: str) -> bool:
        """Whether the title has a term of one of these lists in `terms.toml`."""
        return contains_term(self.label, *lists)

    def translate(self, meaning: Callable[[str], str]) -> None:
        """Read each cell as its `meaning` from now on."""
        for written in {*self.synonyms, *map(normalized, self.cells)}:
            self.synonyms[written] = meaning(self.synonyms.get(written, written))


class RowNumbers(Column):
    """The rows' numbers, which `problem.columns.id` can name as if they were a column."""

    def __init__(self, body: list[Row]) -> None:
        super().__init__(-1, ROW_NUMBER, read_title(""), [str(row.number) for row in body], "")

    def written(self, row: Row) -> str:
        return str(row.number)


def stop_header(named: Columns | None) -> HeaderSearch:
    return header_search(_role_in_header, named.labels() if named else {})


def _role_in_header(title: str) -> str | None:
    role = read_title(title).role
    return role or (axis if (axis := read_end_title(title)[1].role) in ("x", "y") else None)


def header_search(
    role_of: Callable[[str], str | None], named: Mapping[str, list[str]]
) -> HeaderSearch:
    """The search for the row that names the most roles. A title in `named` counts double."""
    labels = set(map(normalized, itertools.chain.from_iterable(named.values())))

    def score(row: Row) -> int:
        roles = {role_of(cell) for cell in row.cells[:1000] if cell} - {None}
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
    cells = header.cells.copy()
    for index, group in groups.items():
        if (index in weekdays and weekdays[1:]) or contains_term(group, "break", "ban"):
            is_pair = timed[index + 1 : index + 2] == [True] and not above.at(index + 1)
            for joined in range(index, index + 1 + is_pair):
                cells[joined] = f"{group} {cells[joined]}"
    return header._replace(cells=cells)


def make_columns(
    header: Row, units: Row | None, body: list[Row], synonyms: Mapping[str, Mapping[str, str]]
) -> list[Column]:
    """The columns that have a title or a cell. `synonyms` is `problem.cells`."""
    columns, by_title = [], {normalized(key): one for key, one in synonyms.items()}
    for index, label in enumerate(header.cells):
        title, under = read_title(label), units.at(index) if units else ""
        if under and not title.unit:
            title = title._replace(unit=unit_in(under))
        name = label or f"column {column_name(index)}"
        column = Column(index, name, title, [], f"{name} {under}".strip())
        for cell, meaning in by_title.get(normalized(name), {}).items():
            column.synonyms[normalized(cell)] = meaning
        column.refill(body)
        if label or column.cells:
            columns.append(column)
    return columns


def columns_labeled(label: str, setting: str, columns: Sequence[Column]) -> list[Column]:
    """The columns with a title that a setting names."""
    found = [column for column in columns if column.label == label]
    found = found or [column for column in columns if normalized(column.label) == normalized(label)]
    if not found:
        advice = suggest(label, [column.label for column in columns[:200]])
        raise InputError(f"problem.{setting}: there is no column {quoted(label)}; {advice}")
    return found


def find_body(
    rows: list[Row], named: Columns | None, noun: str, diagnostics: Diagnostics
) -> tuple[Row, Row | None, list[Row]]:
    """The header of a table of places, its row of units if any, and the rows below them."""
    header = stop_header(named).best(rows)[1] or row_above_degrees(rows)
    if header is None:
        raise InputError(
            "no header was found. A table of stops needs a row of column names such as name, lat, "
            "lon, service and windows, or problem.columns to name its own; the other formats are "
            "VROOM JSON, TSPLIB, VRPLIB, Solomon's and a TSPTW matrix. Addresses must be geocoded "
            "first, since heurkit does not look up their coordinates"
        )
    units, body = rows_below(header, rows, noun, diagnostics)
    for above in [row for row in rows if row.number == header.number - 1]:
        header = with_groups(header, above)
    return header, units, body


def row_above_degrees(rows: list[Row]) -> Row | None:
    """The row of unknown titles above the first row that seems to have a position."""
    for above, row in itertools.pairwise(rows[:_ROWS_ABOVE_HEADER]):
        if sum(bool(re.fullmatch(r"-?\d{1,3}[.,]\d{2,}", cell)) for cell in row.cells) >= 2:
            return None if any(cell[:1].isdigit() for cell in above.cells) else above
    return None


def rows_below(
    header: Row, rows: list[Row], what: str, diagnostics: Diagnostics
) -> tuple[Row | None, list[Row]]:
    """The row of units, if any, and the data rows. Each is a `what`, not a comment or a total."""
    rows = [row for row in rows if row.number > header.number]
    repeats = (row.number for row in rows if row.cells == header.cells)
    diagnostics.fates |= dict.fromkeys(repeats, Fate("skipped", "the header again"))
    rows = [row for row in rows if row.cells != header.cells]
    units = rows.pop(0) if rows[1:] and is_row_of_units(rows[0]) else None
    if units:
        diagnostics.note(f"Row {units.number} gives the units.")
        diagnostics.fates[units.number] = Fate("skipped", "the units")
    lone_cells = (row for row in rows if not any(row.cells[1:]))
    ignored = [row for row in lone_cells if _COMMENT_OR_RULED_LINE.match(row.cells[0])]
    ignored += [row for row in rows[-1:] if _TOTAL.fullmatch(next(filter(None, row.cells)))]
    return units, without_rows(rows, ignored, what, diagnostics)


def without_rows(
    rows: list[Row], ignored: list[Row], what: str, diagnostics: Diagnostics
) -> list[Row]:
    for row in ignored[:_MOST_WARNINGS]:
        text = next(filter(None, row.cells))
        diagnostics.warn(f"Ignored row {row.number}, which is no {what}: {quoted(text)}.")
    numbers = {row.number for row in ignored}
    diagnostics.fates |= dict.fromkeys(numbers, Fate("skipped", f"no {what}"))
    return [row for row in rows if row.number not in numbers]


def both_give(columns: Sequence[Column], what: str) -> str:
    """The start of a message about two columns that compete for one role."""
    return f"{quoted(columns[0].label)} and {quoted(columns[1].label)} both give {what}"


def columns_used(roles: Mapping[Column, str]) -> str:
    """The note that lists the mapped columns. A role is empty where the title makes it plain."""
    used = (f"{one.label} (as {role})" if role else one.label for one, role in roles.items())
    return f"Columns used: {', '.join(used)}."
