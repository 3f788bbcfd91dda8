"""Counts the stops of a table from a few columns, long before all its cells could be read."""

import functools
import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable

from heurkit_routing._model.faults import quoted
from heurkit_routing._model.limits import MAX_PLACES, MAX_STOPS, MAX_WINDOWS, LimitError
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._tables.assembly.dates import names_day
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.cells.values import is_nonzero
from heurkit_routing_io._tables.cells.words import is_blank
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import rows_below
from heurkit_routing_io._tables.columns.mapping import ColumnMapping
from heurkit_routing_io._tables.columns.stop_columns import map_stop_columns
from heurkit_routing_io._tables.diagnostics import CellError, Diagnostics
from heurkit_routing_io._tables.files.rows import Row

_BATCH = 200
_ROWS_FOR_A_STOP = 3
"""The most rows with distinct ids per stop, when the depot is repeated before and after it."""


def require_few_stops(rows: Iterable[Row], options: ReadOptions) -> None:
    """Refuse a table that has too many stops, or too many rows of one. Counts are lower bounds."""
    rows = iter(rows)
    context = TableContext(options=options, rows=list(itertools.islice(rows, _BATCH)))
    body, row_filter = map_stop_columns(context)
    counter, is_planned = _StopCounter(context.mapping), _day_filter(context)
    batches = iter(lambda: list(itertools.islice(rows, _BATCH)), [])
    bodies = (rows_below(context.header, batch, "stop", Diagnostics())[1] for batch in batches)
    for row in filter(is_planned, itertools.chain(body, itertools.chain.from_iterable(bodies))):
        if not row_filter.mark_of(row):
            counter.add(row)


class _StopCounter:
    """Counts the stops in the rows so far, and the windows of each.

    A row with no service, or called "depot", may only repeat a depot, so it counts by its name.
    """

    def __init__(self, mapping: ColumnMapping) -> None:
        self._key, self._name, self._service = map(mapping.single.get, ("id", "name", "service"))
        self._identifiers = mapping.identifiers if self._key else []
        self._read = mapping.columns_of_stops()
        self._timed = mapping.timed
        self._ids, self._served, self._names = set[str](), set[str](), set[str]()
        self._windows = defaultdict[tuple[str, ...], set[int]](set)
        """The hashes of the rows' windows, by all the cells that could tell rows apart."""

    def add(self, row: Row) -> None:
        if not any(column.of(row) for column in self._read):
            return
        key = self._key.of(row) if self._key else str(row.number)
        finer = [column.of(row) for column in self._identifiers]
        id, name = (finer and finer[0]) or key, (self._name and self._name.of(row)) or key
        self._ids.add(id)
        self._names.add(name.casefold())
        has_service = self._service and is_nonzero(self._service.of(row))
        if has_service and "depot" not in (name.casefold(), key.casefold()):
            self._served.add(id)
        stops = max(len(self._served), len(self._names), len(self._ids) // _ROWS_FOR_A_STOP)
        if min(len(self._ids), stops) > MAX_PLACES:
            raise LimitError.of("the table has", f"{MAX_STOPS:,} stops")
        if self._key and key:
            windows = self._windows[key, *finer]
            windows.add(hash(tuple(column.of(row) for column in self._timed)))
            if len(windows) > MAX_WINDOWS + 1:  # a repeated depot row may have none
                raise LimitError.of(f"the rows of {quoted(key)} give", f"{MAX_WINDOWS:,} windows")


def _day_filter(context: TableContext) -> Callable[[Row], bool]:
    """A test for rows surely on the planned day. A blank date may be a merged cell, so it fails."""
    options = context.options
    day, dates = options.date, context.mapping.single.get("date")
    if not (day and dates):
        may_have_dates = day and any(column.title.role == "date" for column in context.columns)
        return lambda row: not may_have_dates
    notation = Notation(dates.cells, options.decimal_mark, options.date_order)

    @functools.lru_cache(4096)
    def is_the_day(cell: str) -> bool:
        try:
            return not is_blank(cell) and names_day(cell, day, notation)
        except CellError:
            return False

    return lambda row: is_the_day(dates.of(row))
