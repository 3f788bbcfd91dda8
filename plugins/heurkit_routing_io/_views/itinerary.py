"""One vehicle's itinerary as lines of text, which every view shares."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from heurkit_routing._model.attributes import Attribute
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._model.roads import Leg
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.timescale import format_number
from heurkit_routing._model.vehicle import Break, Vehicle
from heurkit_routing._model.windows import Window

_JOINERS = "\u200c\u200d"
"""Zero-width joiners, which Persian and Indic scripts need for their spelling."""


class Line(NamedTuple):
    order: str
    stop: str
    arrival: str = ""
    wait: str = ""
    start: str = ""
    window: str = ""
    departure: str = ""
    missed: str = ""


TITLES = Line("#", "Stop", "Arrival", "Wait", "Start", "Window", "Departure", "Off by")


class ScheduledBreak(NamedTuple):
    """A break as the result schedules it."""

    label: str
    windows: Sequence[Window]
    data: dict[str, Any]
    row: int
    """The number of places, counting the start and the end, that come before the break."""


class Itinerary:
    """One route of a result. `data` is its entry in the solution, and `stops` are by id."""

    def __init__(
        self, instance: Instance, vehicle: Vehicle, data: dict[str, Any], stops: Mapping[Any, Stop]
    ) -> None:
        self.vehicle, self.data, self.scale = vehicle, data, instance.timescale
        self.street_map = roads.street_map if (roads := instance.roads_of(vehicle)) else None
        self.visits: list[tuple[Stop, dict[str, Any]]] = [
            (stops[visit["id"]], visit) for visit in data["stops"]
        ]
        self.breaks = [
            ScheduledBreak(_break_label(one), one.windows, taken, self._row_of(taken))
            for one, taken in zip(vehicle.breaks, data.get("breaks", []), strict=False)
        ]

    @property
    def name(self) -> str:
        return printable(self.vehicle.label)

    def _row_of(self, data: dict[str, Any]) -> int:
        stops_before, route = data["stops_before"], self.data
        is_before = not stops_before and data["end"] <= route["departure"] + TOLERANCE
        is_last = stops_before == len(self.visits)
        is_after = is_last and data["start"] >= route["finish"] - TOLERANCE
        return int(stops_before + (not is_before) + is_after)

    def _leg(self, pause: ScheduledBreak) -> tuple[float, float]:
        """The departure and arrival times of the leg that a break belongs to."""
        route, leg = self.data, pause.data["stops_before"]
        arrivals = [*(visit["arrival"] for visit in route["stops"]), route["finish"]]
        return [route, *route["stops"]][leg]["departure"], arrivals[leg]

    def _where(self, pause: ScheduledBreak) -> str:
        """A suffix on where a break is taken. Empty at the previous place, or outside the route."""
        if not 0 < pause.row <= len(self.visits) + 1:
            return ""
        left, arrival = self._leg(pause)
        if pause.data["start"] <= left + TOLERANCE:
            return ""
        return ", on the road" if pause.data["start"] < arrival else ", at the next stop"

    def where_on_leg(self, pause: ScheduledBreak) -> tuple[Leg, float]:
        """The leg that a break belongs to, and the share of it that is driven beforehand."""
        places = [self.vehicle.start, *(stop for stop, _ in self.visits), self.vehicle.end]
        leg, (left, arrival) = pause.data["stops_before"], self._leg(pause)
        ends = [stop.point for stop in places[leg : leg + 2] if stop and stop.point]
        on_the_way = (one.data for one in self.breaks if left <= one.data["start"] < arrival)
        paused = [(one["start"], one["end"] - one["start"]) for one in on_the_way]
        driven = pause.data["start"] - left - sum(n for t, n in paused if t < pause.data["start"])
        share = min(max(driven / max(arrival - left - sum(n for _, n in paused), TOLERANCE), 0), 1)
        return (ends[0], ends[-1]), share

    def places(self) -> list[Stop]:
        """The places in driving order, with the start and the end."""
        stops = self.vehicle.start, *(stop for stop, _ in self.visits), self.vehicle.end
        return [stop for stop in stops if stop]

    def length(self, time: float) -> str:
        """A duration for a table's cell, which is empty for zero."""
        if time <= TOLERANCE:
            return ""
        return format_number(time) if self.scale.style == "number" else self.scale.duration(time)

    def lines(self) -> list[Line]:
        return [line for line, _ in self.lines_with_stops()]

    def lines_with_stops(self) -> list[tuple[Line, Stop | None]]:
        """Each line with its stop or depot, or with None for a break."""
        start, end, scale = self.vehicle.start, self.vehicle.end, self.scale

        def window(data: dict[str, Any]) -> str:
            return scale.window(*(float("inf") if end is None else end for end in data["window"]))

        lines = [
            Line(
                str(order),
                printable(stop.label),
                scale.moment(visit["arrival"]),
                self.length(visit["wait"]),
                scale.moment(visit["start"]),
                window(visit),
                scale.moment(visit["departure"]),
                self.length(visit["penalty"]),
            )
            for order, (stop, visit) in enumerate(self.visits, 1)
        ]
        if start:
            leaves = scale.moment(self.data["departure"])
            lines.insert(0, Line("", printable(start.label), departure=leaves))
        if end:
            arrives, late = scale.moment(self.data["finish"]), self.length(self.data["overtime"])
            lines.append(Line("", printable(end.label), arrives, missed=late))
        placed = list[tuple[Line, Stop | None]](zip(lines, self.places(), strict=True))
        for pause in reversed(self.breaks):
            label, data, row = pause.label + self._where(pause), pause.data, pause.row
            times = {"start": scale.moment(data["start"]), "departure": scale.moment(data["end"])}
            line = Line("", label, window=window(data), **times)
            placed.insert(max(0, row - (not start)), (line, None))
        return placed

    @property
    def misses_a_window(self) -> bool:
        penalties = self.data["overtime"], *(visit["penalty"] for _, visit in self.visits)
        return any(map(self.length, penalties))

    def columns(self) -> list[int]:
        """The indexes of the fields of a `Line` that are worth showing."""
        return list(range(len(TITLES) - (not self.misses_a_window)))

    def latest_departure(self) -> str:
        """A sentence on the latest feasible departure, or "" if there is none."""
        if not self.visits or (latest := self.data["latest_departure"]) is None:
            return ""
        start = self.vehicle.start
        verb = f"leave {printable(start.label)}" if start else "begin"
        time = self.scale.moment(latest, round_down=True)
        return f"The latest time to {verb} and keep every window is {time}"


def reported_values(stop: Stop) -> list[tuple[Attribute, Any]]:
    """The reported attributes, except the two that the views show in a place of their own."""
    return [pair for pair in stop.reported() if pair[0].name not in ("name", "details")]


def details_of(stop: Stop) -> list[tuple[str, str]]:
    """The title and the text of each reported attribute, and of each note for the driver."""
    reported = [(one.name, one.format(value)) for one, value in reported_values(stop)]
    return [*reported, *stop.details]


def _break_label(one: Break) -> str:
    name = one.name or (one.id if isinstance(one.id, str) else "")
    return printable(f"Break ({name})" if name else "Break")


def printable(text: str) -> str:
    """Text without line breaks and control characters, which a terminal would obey."""
    return "".join(one if one.isprintable() or one in _JOINERS else " " for one in text)
