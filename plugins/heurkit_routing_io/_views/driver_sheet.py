"""One vehicle's section of the HTML page, which its driver reads."""

import copy
import datetime
from typing import NamedTuple, TypeAlias

import attrs

from heurkit_routing._model.instance import Instance
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.timescale import SECONDS_IN, Timescale, is_unix_time
from heurkit_routing_io._views.itinerary import Itinerary, Line, details_of
from heurkit_routing_io._views.links import directions_to, with_phone_links
from heurkit_routing_io._views.plan import Plan

Linked: TypeAlias = list[tuple[str, str]]
"""The parts of a text, each with its link if it has one."""


class Item(NamedTuple):
    line: Line
    name: Linked
    directions: str
    details: list[tuple[str, Linked]]


@attrs.frozen
class _Clock(Timescale):
    """Shows times that the input counts in some unit as a clock would."""

    minutes_a_unit: float = 1.0

    def moment(self, time: float, round_down: bool = False) -> str:
        return super().moment(time * self.minutes_a_unit, round_down)

    def duration(self, length: float) -> str:
        return super().duration(length * self.minutes_a_unit)


class DriverSheet:
    def __init__(self, plan: Plan, route: Itinerary) -> None:
        self.route, self._instance = copy.copy(route), plan.instance
        self.route.scale = scale = _clock_for(plan.instance, route) or route.scale
        self.day = scale.day_of(route.data["departure"]) or plan.instance.date
        self.vehicle = route.name
        self.title = self.vehicle.removesuffix(f" ({self.day})").removesuffix(f" {self.day}")

    def outline(self) -> str:
        data, scale, count = self.route.data, self.route.scale, len(self.route.visits)
        departure, finish = scale.moment(data["departure"]), scale.moment(data["finish"])
        parts = [
            f"{count:,} stop{'s' * (count != 1)}",
            self._without_date(f"{departure} to {finish}"),
            f"{scale.duration(data['totals']['travel'])} of travel",
        ]
        if self.route.street_map and "distance" in data:
            parts.append(f"{data['distance'] * self.route.street_map.km_per_unit:,.1f} km")
        if not isinstance(scale, _Clock):
            return f"{', '.join(parts)}."
        zero = "are UTC" if scale.first_day else "count from the input's time 0"
        return f"{', '.join(parts)}. Times {zero}."

    def items(self) -> list[Item]:
        return [
            Item(
                Line(line.order, line.stop, *map(self._without_date, line[2:])),
                list(with_phone_links("", line.stop)),
                directions_to(stop, self._instance.is_geographic) if stop else "",
                linked_details(stop) if stop else [],
            )
            for line, stop in self.route.lines_with_stops()
        ]

    def _without_date(self, text: str) -> str:
        """Drop the date from a time, since the heading shows it."""
        return text.replace(f"{self.day} ", "")


def linked_details(stop: Stop) -> list[tuple[str, Linked]]:
    details = details_of(stop)
    return [(title, list(with_phone_links(title, text))) for title, text in details if text]


def _clock_for(instance: Instance, route: Itinerary) -> _Clock | None:
    """A clock display for geographic instances whose times are bare numbers, as VROOM's are."""
    scale, is_real = instance.timescale, instance.is_geographic and instance.has_points
    if not (is_real and scale.style == "number" and scale.unit):
        return None
    seconds = SECONDS_IN[scale.unit]
    if is_unix_time(seconds * route.data["departure"]):
        return _Clock("date", scale.unit, datetime.date(1970, 1, 1), seconds / 60)
    return _Clock("clock", scale.unit, None, seconds / 60)
