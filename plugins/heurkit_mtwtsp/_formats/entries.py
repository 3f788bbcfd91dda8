"""The rows of a table as entries: one for each stop, with its cells understood."""

import contextlib
from collections.abc import Iterator

import attrs

from heurkit_mtwtsp._formats.cells import CellError, Notation, is_blank
from heurkit_mtwtsp._formats.columns import Column, Header
from heurkit_mtwtsp._formats.faults import Faults, quoted, require_few_windows, require_size
from heurkit_mtwtsp._formats.grid import Row
from heurkit_mtwtsp._formats.timeline import Span


@attrs.define
class Entry:
    name: str
    place: str
    """The row and the name, for messages."""
    point: tuple[float, float] | None
    service: tuple[float, str | None]
    spans: list[tuple[str, Span]]
    """Each window, with the row, the column and the text that it came from."""


@contextlib.contextmanager
def noting(faults: Faults, place: str) -> Iterator[None]:
    """Turn a `CellError` into a fault at `place`, and carry on."""
    try:
        yield
    except CellError as error:
        faults.add(place, str(error))


class EntryReader:
    def __init__(
        self, header: Header, notation: Notation, faults: Faults, needs_points: bool
    ) -> None:
        self.header, self.notation, self.faults = header, notation, faults
        self.needs_points = needs_points

    def entries(self, rows: list[Row]) -> list[Entry]:
        """Rows that repeat a name add a window, where the table has a row a window."""
        entries: dict[str, Entry] = {}
        for row in rows:
            name = self._cell(row, self.header.single.get("name"))
            if "name" not in self.header.single:
                name = str(len(entries))
            if not name:
                self.faults.add(f"row {row.number}", "the stop has no name")
            elif name in entries:
                self._extend(entries[name], row)
            else:
                entries[name] = self._entry(name, row, is_first=True)
                require_size(len(entries) - 2)
        return list(entries.values())

    def _extend(self, entry: Entry, row: Row) -> None:
        more = self._entry(entry.name, row, is_first=False)
        is_same = more.point in (None, entry.point) and more.service in ((0, None), entry.service)
        known = [span for _, span in entry.spans]
        adds_one = len(more.spans) == 1 and known and more.spans[0][1] not in known
        if is_same and adds_one:
            entry.spans += more.spans
            require_few_windows(entry.place, len(entry.spans))
        else:
            self.faults.add(
                more.place,
                f"the name is repeated from {entry.place}. Give each stop its own name; "
                "a repeated row may only add one new window to the same place and service",
            )

    def _entry(self, name: str, row: Row, is_first: bool) -> Entry:
        entry = Entry(name, f"row {row.number} ({name[:60]})", None, (0.0, None), [])
        if any(extra := row.cells[len(self.header.row.cells) :]):
            cause = f"{quoted(next(filter(None, extra)))} stands beyond the last column"
            self.faults.add(entry.place, f"{cause}; quote a cell that holds the separator")
            return entry
        entry.point = self._point(entry.place, row, is_first and self.needs_points)
        if column := self.header.single.get("service"):
            with noting(self.faults, f"{entry.place}, {column.title}"):
                amount, unit = self.notation.duration(self._cell(row, column))
                entry.service = amount, (unit or column.unit) if amount else None
        for column in self.header.lists:
            place = f"{entry.place}, {column.title}"
            with noting(self.faults, place):
                cell = self._cell(row, column)
                entry.spans += [
                    (f"{place} {quoted(cell)}", span) for span in self.notation.windows(cell)
                ]
        for pair in self.header.pairs:
            place = f"{entry.place}, {' and '.join(column.title for column in pair if column)}"
            with noting(self.faults, place):
                cells = [self._cell(row, column) for column in pair]
                opens, closes = map(self.notation.moment, cells)
                if opens or closes:
                    entry.spans.append((f"{place} {quoted('-'.join(cells))}", (opens, closes)))
        require_few_windows(entry.place, len(entry.spans))
        return entry

    def _point(self, place: str, row: Row, is_required: bool) -> tuple[float, float] | None:
        is_geographic = "lat" in self.header.single
        columns = [
            self.header.single.get(role) for role in (("lon", "lat") if is_geographic else "xy")
        ]
        if not is_required and all(is_blank(self._cell(row, column)) for column in columns):
            return None
        read = self.notation.degrees if is_geographic else self.notation.number
        pair = []
        for column in filter(None, columns):
            with noting(self.faults, f"{place}, {column.title}"):
                if not (cell := self._cell(row, column)):
                    raise CellError(
                        "is empty; each stop needs coordinates, unless problem.matrix is set"
                    )
                pair.append(read(cell))
        return self.faults.point(place, pair, is_geographic) if len(pair) == 2 else None

    @staticmethod
    def _cell(row: Row, column: Column | None) -> str:
        return row.cells[column.place] if column and column.place < len(row.cells) else ""
