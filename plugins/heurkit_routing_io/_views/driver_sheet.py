"""One vehicle's section of an HTML page, which its driver reads."""

from collections.abc import Container, Iterable
from typing import NamedTuple, TypeAlias

from heurkit_routing_io._views.cells import Cells, counted, printable
from heurkit_routing_io._views.columns import (
    TIMES,
    CellType,
    Detail,
    ItineraryRow,
    OutputColumn,
    filled,
)
from heurkit_routing_io._views.itinerary import Itinerary
from heurkit_routing_io._views.links import directions_to, with_phone_links
from heurkit_routing_io._views.plan import Plan

Linked: TypeAlias = list[tuple[str, str]]
"""The parts of a text, each with its link if it has one."""


class Item(NamedTuple):
    row: ItineraryRow
    name: Linked
    cells: dict[str, str]
    """By the key of each of the sheet's `columns`."""
    directions: str
    details: list[tuple[str, Linked]]


class DriverSheet:
    """All that a template may show of a route. It offers nothing of any other route."""

    def __init__(self, plan: Plan, route: Itinerary) -> None:
        self._route, self._cells, self._instance = route, plan.clock_cells, plan.instance
        scale, self._redundant = self._cells.scale, plan.own_columns.redundant
        self._day = day = scale.day_of(route.data["departure"]) or plan.instance.date
        self.vehicle = route.name
        title = self.vehicle.removesuffix(f" ({day})").removesuffix(f" {day}")
        self.heading = (f"{day:%A}, {day} · " if day else "") + f"Vehicle {title}"
        self.workload = plan.workload(route.totals)
        self.notes = plan.notes_on(route, scale)
        columns = (one for one in (*TIMES, *plan.measures()) if one.is_for_drivers)
        shown = filled(columns, route.rows, Detail.PAGE)
        self._below = [
            one
            for one in shown
            if one.kind is CellType.TEXT or one.detail is Detail.PAGE or one.is_sparse
        ]
        self.columns = [one for one in shown if one not in self._below]
        """Those beside a stop's name. The others go below it, with its details."""

    def outline(self) -> str:
        data, scale, count = self._route.data, self._cells.scale, len(self._route.stops)
        departure, finish = scale.moment(data["departure"]), scale.moment(data["finish"])
        parts = [
            counted(count, "stop"),
            self._without_date(f"{departure} to {finish}"),
            f"{scale.duration(data['totals']['travel'])} of travel",
        ]
        return " ".join([f"{', '.join(parts)}.", *self._cells.clock_notes()])

    def items(self) -> list[Item]:
        return list(map(self._item, self._route.rows))

    def _item(self, row: ItineraryRow) -> Item:
        text, stop = self._cells.text, row.place
        return Item(
            row,
            list(with_phone_links("", printable(row.stop))),
            {column.key: self._without_date(text(column, row)) for column in self.columns},
            directions_to(stop, self._instance.is_geographic) if stop else "",
            linked_details(row, self._cells, self._below, self._redundant),
        )

    def _without_date(self, text: str) -> str:
        """Drop the date from a time, since the heading shows it."""
        return text.replace(f"{self._day} ", "")


def linked_details(
    row: ItineraryRow, cells: Cells, columns: Iterable[OutputColumn], hidden: Container[str] = ()
) -> list[tuple[str, Linked]]:
    """A row's filled `columns`, and then its stop's details that neither repeat nor are hidden."""
    ours = [(one.title, [(text, "")]) for one in columns if (text := cells.text(one, row))]
    details = row.place.details if row.place else ()
    own = ((title, list(with_phone_links(title, text))) for title, text in details if text)
    return [*ours, *(one for one in own if one not in ours and one[0] not in hidden)]
