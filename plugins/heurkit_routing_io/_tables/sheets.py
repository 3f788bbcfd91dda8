"""Finds the rows of each table: in a workbook's sheets, or in a file that a setting names."""

import operator
from collections.abc import Sequence
from pathlib import Path

from heurkit import InputError, decode, suggest
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._tables.cells.terms import contains_term, is_term, strip_terms
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import stop_header
from heurkit_routing_io._tables.columns.titles import read_title
from heurkit_routing_io._tables.columns.vehicle_mapping import vehicle_header
from heurkit_routing_io._tables.files.rows import WORKBOOK_MARKS, HeaderSearch, Row, csv_rows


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

    def sheets_of(self, noun: str) -> list[str]:
        """The sheets of vehicles or of depots, the likeliest first: by name, or else by header."""
        filled = [name for name in self.visible if self.rows(name)[1:]]
        named = [
            name for name in filled if is_term(strip_terms(name, "sheet_filler"), f"{noun}_sheet")
        ]
        if noun == "vehicle":
            found = named or [name for name in filled if filled[1:] and self._has_capacity(name)]
            return sorted(found, key=lambda name: not self._has_capacity(name))
        if named or not (vehicles := self.sheets_of("vehicle")):
            return named
        places = [name for name in filled if name not in vehicles and self._has_places(name)]
        sizes = {name: (len(self.rows(name)), len(self._titles(name))) for name in places}
        if len(places) != 2:
            return []
        small, large = sorted(places, key=sizes.__getitem__)
        return [small] if all(map(operator.lt, sizes[small], sizes[large])) else []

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
        others = {*self.sheets_of("vehicle"), *self.sheets_of("depot")}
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

    def _titles(self, name: str) -> list[str]:
        rows = self.rows(name)
        header = stop_header(self._options.columns).best(rows)[1] or rows[0]
        return [cell for cell in header.cells if cell]

    def _has_places(self, name: str) -> bool:
        return any(read_title(one).role in ("lat", "x", "position") for one in self._titles(name))

    def _has_capacity(self, name: str) -> bool:
        header = vehicle_header(self._options.vehicle_columns).best(self.rows(name))[1]
        is_limited = any(
            contains_term(title, "limit") for title in (header.cells if header else ())
        )
        places = [one for one in self.visible if self.rows(one) and self._has_places(one)]
        return is_limited and name != max(places, key=lambda one: len(self.rows(one)), default="")


def open_sheets(content: bytes, context: TableContext) -> None:
    """Give the context its rows, and a companion for a sheet of vehicles and one of depots."""
    book = Workbook(content, context.options)
    if (name := book.sheet_of_stops(context)) is None:
        return
    book.open(name, context)
    read = [name]
    for noun, given in {
        "vehicle": context.options.vehicles,
        "depot": context.options.depot,
    }.items():
        found = [one for one in book.sheets_of(noun) if one != name]
        if found and given is None:
            book.open(found[0], context.companion(noun, f"the sheet {found[0]!r}"))
        if given is None or isinstance(given, Path):  # which may be this workbook
            read, found = read + found[:1], found[1:]
        for other in found:
            context.warn(f"The sheet {other!r} is not read, since the {noun}s are given otherwise.")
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
    book = Workbook(content, context.options)
    if len(found := book.sheets_of(context.noun) or book.visible) != 1:
        raise InputError(
            f'call one of its sheets "{context.noun.capitalize()}s": {some(book.visible)}'
        )
    book.open(found[0], context)


def _header(noun: str, options: ReadOptions) -> HeaderSearch:
    return (
        vehicle_header(options.vehicle_columns)
        if noun == "vehicle"
        else stop_header(options.columns)
    )
