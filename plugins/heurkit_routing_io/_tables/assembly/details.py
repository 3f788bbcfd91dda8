"""What a table says of its stops for the driver, and not for the plan."""

import itertools

from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.locations import address_columns
from heurkit_routing_io._tables.files.rows import Numeric, Unsaved

_LOADS = "demand", "pickup"


class DetailReader:
    """Loads are planned with, but are details too, since a driver must know what to hand over."""

    def __init__(self, context: TableContext) -> None:
        mapping, columns = context.mapping, context.columns
        roles, hidden = mapping.all_roles(), mapping.chosen.get("hide", [])
        self._columns = columns
        shown = [column for column in columns if column not in hidden]
        self._streets = address_columns(shown, "street")
        self._addresses = address_columns(shown, "street", "locality")
        self._titles: dict[Column, str] = {}
        taken = set[str]()
        for column in shown:
            if column not in roles or roles[column] in _LOADS:
                label = " ".join(column.label.split())
                titles = itertools.chain([label], (f"{label} ({n})" for n in itertools.count(2)))
                self._titles[column] = next(title for title in titles if title not in taken)
                taken.add(self._titles[column])

    def details(self, record: Record) -> tuple[tuple[str, str], ...]:
        return tuple((title, _text(record, column)) for column, title in self._titles.items())

    def extra(self, record: Record) -> list[tuple[str, str]]:
        """Every column, for plugins. Merged rows give the first cell that says anything."""
        return [(column.label, next(iter(record.cells(column)), "")) for column in self._columns]

    def address(self, record: Record) -> str:
        """Nothing without a street, since a town alone would lead the driver astray."""
        if not any(map(record.cells, self._streets)):
            return ""
        parts = (_shown(cell) for column in self._addresses for cell in record.cells(column)[:1])
        return " ".join(", ".join(parts).split())


def _shown(cell: str) -> str:
    return (isinstance(cell, Numeric) and cell.shown) or cell


def _text(record: Record, column: Column) -> str:
    """Rows that were merged each have their say."""
    cells = (_shown(column.of(row)) for row in (record.row, *record.merged))
    return "; ".join(dict.fromkeys(c for c in cells if c and not isinstance(c, Unsaved)))
