"""One vehicle's section of an HTML page, which its driver reads."""

from typing import NamedTuple, TypeAlias

from heurkit_routing._model.stop import Stop
from heurkit_routing_io._views.cells import printable
from heurkit_routing_io._views.columns import TIMES, CellType, Detail, ItineraryRow, filled
from heurkit_routing_io._views.itinerary import Itinerary
from heurkit_routing_io._views.links import directions_to, with_phone_links
from heurkit_routing_io._views.own_columns import details_of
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
        shown = filled((*TIMES, *plan.own_columns.measures()), route.rows, Detail.PAGE)
        self._below = [
            one for one in shown if one.kind is CellType.TEXT or one.detail is Detail.PAGE
        ]
        self.columns = [one for one in shown if one not in self._below]
        """Those beside a stop's name. The others go below it, with its details."""

    def outline(self) -> str:
        data, scale, count = self._route.data, self._cells.scale, len(self._route.visits)
        departure, finish = scale.moment(data["departure"]), scale.moment(data["finish"])
        parts = [
            f"{count:,} stop{'s' * (count != 1)}",
            self._without_date(f"{departure} to {finish}"),
            f"{scale.duration(data['totals']['travel'])} of travel",
        ]
        return " ".join([f"{', '.join(parts)}.", *self._cells.clock_notes()])

    def items(self) -> list[Item]:
        return list(map(self._item, self._route.rows))

    def _item(self, row: ItineraryRow) -> Item:
        text, stop = self._cells.text, row.place
        below = [(one.title, [(cell, "")]) for one in self._below if (cell := text(one, row))]
        details = [one for one in linked_details(stop) if one not in below] if stop else []
        return Item(
            row,
            list(with_phone_links("", printable(row.stop))),
            {column.key: self._without_date(text(column, row)) for column in self.columns},
            directions_to(stop, self._instance.is_geographic) if stop else "",
            [*below, *(one for one in details if one[0] not in self._redundant)],
        )

    def _without_date(self, text: str) -> str:
        """Drop the date from a time, since the heading shows it."""
        return text.replace(f"{self._day} ", "")


def linked_details(stop: Stop) -> list[tuple[str, Linked]]:
    details = details_of(stop)
    return [(title, list(with_phone_links(title, text))) for title, text in details if text]
