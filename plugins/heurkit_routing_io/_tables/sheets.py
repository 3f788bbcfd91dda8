"""Finds the rows of each table: in a workbook's sheets, or in a file that a setting names."""

import functools
from collections.abc import Sequence
from pathlib import Path

from heurkit import InputError, decode, suggest
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._tables.cells.measures import measure_of
from heurkit_routing_io._tables.cells.terms import contains_term, is_term, strip_terms
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import row_above_degrees, stop_header
from heurkit_routing_io._tables.columns.titles import read_title
from heurkit_routing_io._tables.columns.vehicle_mapping import key_in_header, vehicle_header
from heurkit_routing_io._tables.files.rows import WORKBOOK_MARKS, HeaderSearch, Row, csv_rows

_SETTINGS = {"vehicle": "vehicles", "depot": "depot"}
_LABELS = {None, "id", "name"}
_SAMPLED_ROWS = 200
_TITLE_ROWS = 3


class Workbook:
    """A workbook's sheets, and which of them holds the stops, the vehicles and the depots."""

    def __init__(self, content: bytes, options: ReadOptions) -> None:
        from heurkit_routing_io._tables.files.workbooks import read_sheets

        self._options, self._sheets = options, {one.name: one for one in read_sheets(content)}
        self._rows: dict[str, list[Row]] = {}
        self.visible = [name for name, sheet in self._sheets.items() if not sheet.is_hidden]

    def rows(self, name: str) -> list[Row]:
        if name not in self._rows:
            self._rows[name] = self._sheets[name].rows()
        return self._rows[name]

    def open(self, name: str, context: TableContext) -> None:
        context.rows = self.rows(name)
        context.warnings += self._sheets[name].warnings

    def named_for(self, noun: str) -> list[str]:
        """The sheets whose names say that they hold vehicles, or depots."""
        filled = (name for name in self.visible if self.rows(name)[1:])
        return [one for one in filled if is_term(strip_terms(one, "sheet_filler"), f"{noun}_sheet")]

    def sheets_of(self, noun: str) -> list[str]:
        """The sheets of vehicles or of depots, the likeliest first. A name alone is not enough.

        Without such a name, the vehicles must have a capacity, and must name the depots.
        """
        others = [name for name in self.visible if name != self._largest and self.rows(name)[1:]]
        if noun == "vehicle":
            named = [name for name in self.named_for(noun) if not self._is_phone_list(name)]
            found = named or [name for name in others if self._says_capacity(name)]
            return sorted(found, key=lambda name: "capacity" not in self._vehicle_keys(name))
        vehicles = self.sheets_of("vehicle")[:1]
        if named := [name for name in self.named_for(noun) if self._has_positions(name)]:
            return named
        others = [name for name in others if name not in vehicles and self._has_positions(name)]
        return [name for name in others if vehicles and self._names_rows_of(vehicles[0], name)]

    def has_loads(self, name: str) -> bool:
        """Whether a sheet with no positions has a title with a weight or a volume."""
        titles = (cell for row in self.rows(name)[:_TITLE_ROWS] for cell in row.cells)
        is_goods = any(measure_of(title, ()).quantity in ("weight", "volume") for title in titles)
        return is_goods and not self._has_positions(name)

    def sheet_of_stops(self, context: TableContext) -> str | None:
        """`problem.sheet`, or else the best header among the visible sheets that are left."""
        if (name := self._options.sheet) is not None:
            if str(name) not in self._sheets:
                advice = suggest(str(name), self._sheets)
                raise InputError(f"problem.sheet: there is no sheet {quoted(str(name))}; {advice}")
            return str(name)
        search = stop_header(self._options.columns)
        scores = {name: search.best(self.rows(name))[0] for name in self._sheets}
        tables = [name for name in self.visible if scores[name]]
        if not tables and (hidden := [quoted(name) for name in scores if scores[name]]):
            raise InputError(f"only hidden sheets hold a table ({some(hidden)}); set problem.sheet")
        others = {*self.sheets_of("vehicle"), *self.sheets_of("depot"), *self.named_for("vehicle")}
        tables = [name for name in tables if name not in others] or tables
        best = max(tables, key=scores.__getitem__, default=None)
        if unread := [quoted(name) for name in tables if name != best and scores[name] > 2]:
            context.warn(f"Only the sheet {best!r} is planned, not {some(unread)} (problem.sheet).")
        return best

    def note_choice(self, name: str, read: Sequence[str], context: TableContext) -> None:
        if len(self._sheets) > 1:
            unread = [quoted(one) for one in self.visible if one not in read and self.rows(one)]
            rest = f" Not read: {some(unread)}." if unread else ""
            context.note(f"Read the sheet {name!r}, of {len(self._sheets)} (problem.sheet).{rest}")

    @functools.cached_property
    def _largest(self) -> str | None:
        """The longest sheet with positions, which likely has the stops."""
        places = filter(self._has_positions, self.visible)
        return max(places, key=lambda name: len(self.rows(name)), default=None)

    def _has_positions(self, name: str) -> bool:
        rows = self.rows(name)
        header = stop_header(self._options.columns).best(rows)[1]
        roles = {read_title(title).role for title in (header.cells if header else ())}
        return bool(roles & {"lat", "x", "position"} or row_above_degrees(rows))

    def _vehicle_titles(self, name: str) -> list[str]:
        header = vehicle_header(self._options.vehicle_columns).best(self.rows(name))[1]
        return header.cells if header else []

    def _vehicle_keys(self, name: str) -> set[str | None]:
        return set(map(key_in_header, self._vehicle_titles(name)))

    def _is_phone_list(self, name: str) -> bool:
        """Whether a sheet of people has nothing but their names that a plan could use."""
        return contains_term(name, "person") and self._vehicle_keys(name) <= _LABELS

    def _says_capacity(self, name: str) -> bool:
        return any(contains_term(title, "capacity") for title in self._vehicle_titles(name))

    def _names_rows_of(self, vehicles: str, places: str) -> bool:
        """Whether some column of the vehicles holds only words that stand in another sheet."""
        known = {normalized(cell) for row in self.rows(places)[1:] for cell in row.cells}
        columns = zip(
            *(row.cells for row in self.rows(vehicles)[-_SAMPLED_ROWS:][1:]), strict=False
        )
        words = ({normalized(cell) for cell in cells if cell[:1].isalpha()} for cells in columns)
        return any(cells and cells <= known for cells in words)


def open_sheets(content: bytes, context: TableContext) -> None:
    """Give the context its rows, and a companion for a sheet of vehicles and one of depots."""
    book = Workbook(content, context.options)
    if (name := book.sheet_of_stops(context)) is None:
        return
    book.open(name, context)
    read = [name]
    for noun, key in _SETTINGS.items():
        given = getattr(context.options, key)
        found = [one for one in book.sheets_of(noun) if one != name]
        if found and given is None:
            book.open(found[0], context.companion(noun, f"the sheet {found[0]!r}"))
            if found[0] not in book.named_for(noun):
                context.warn(
                    f"Took the sheet {found[0]!r} for the {noun}s. If that is right, call it so."
                )
        if given is None or isinstance(given, Path):  # which may be this workbook
            read += found[:1]
        for other in dict.fromkeys([*found, *book.named_for(noun)]):
            if other not in read:
                advice = f"To plan with it, give it as a file in problem.{key}"
                context.warn(f"The sheet {other!r} is not read. {advice}.")
    if context.options.vehicles in (None, 1) and not book.sheets_of("vehicle"):
        for other in (one for one in book.visible if one not in read and book.has_loads(one)):
            context.warn(
                f'The sheet {other!r} is not read. If it has vehicles, call it "Vehicles".'
            )
    book.note_choice(name, read, context)


def read_rows(content: bytes, context: TableContext) -> None:
    """Give a companion the rows of its own file."""
    search = _header(context.noun, context.options)
    if not content.startswith(WORKBOOK_MARKS):
        text, charset = decode(content, context.options.charset)
        context.note_charset(charset)
        delimiter = search.delimiter(text) or ","
        context.usual_mark = "." if delimiter == "," else None
        context.rows = list(csv_rows(text, delimiter))
        return
    book, noun = Workbook(content, context.options), context.noun
    found = book.sheets_of(noun)[:1] or book.named_for(noun) or book.visible
    if len(found) != 1:
        raise InputError(f'call one of its sheets "{noun.capitalize()}s": {some(book.visible)}')
    book.open(found[0], context)


def _header(noun: str, options: ReadOptions) -> HeaderSearch:
    if noun == "vehicle":
        return vehicle_header(options.vehicle_columns)
    return stop_header(options.columns)
