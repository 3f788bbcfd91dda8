"""One vehicle's itinerary, as the rows that every view shares."""

import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._model.load_units import LoadUnits
from heurkit_routing._model.roads import Leg
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.timescale import Timescale
from heurkit_routing._model.vehicle import Break, Vehicle
from heurkit_routing._model.windows import Window
from heurkit_routing_io._views.cells import printable
from heurkit_routing_io._views.columns import ItineraryRow, Totals


class ScheduledBreak(NamedTuple):
    """A break as the result schedules it."""

    label: str
    windows: Sequence[Window]
    data: dict[str, Any]
    row: int
    """The number of places, counting the start and the end, that come before the break."""


class Itinerary:
    """One route of a result. `data` is its entry in the solution, and `stops` are by id.

    A result of an earlier release lacks some of the keys, whose cells are then blank.
    """

    def __init__(
        self,
        instance: Instance,
        vehicle: Vehicle,
        data: dict[str, Any],
        stops: Mapping[Any, Stop],
        load_units: LoadUnits,
    ) -> None:
        self._units, self._load = load_units, data.get("load", {}) if load_units else {}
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
        passed_start, passed_end = 0 if is_before else 1, 1 if is_after else 0
        return int(passed_start + stops_before + passed_end)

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

    @functools.cached_property
    def rows(self) -> list[ItineraryRow]:
        """The start, the stops and the end, with each break where it falls."""
        rows = list(self._rows_of_places())
        for pause in reversed(self.breaks):
            data, label = pause.data, pause.label + self._where(pause)
            row = ItineraryRow(
                "break", label, start=data["start"], window=_window(data), departure=data["end"]
            )
            rows.insert(pause.row if self.vehicle.start else max(0, pause.row - 1), row)
        return [row._replace(vehicle=self.name) for row in rows]

    def _rows_of_places(self) -> Iterator[ItineraryRow]:
        data = self.data
        if start := self.vehicle.start:
            loaded = self._load.get("delivery")
            yield ItineraryRow(
                "start", start.label, start, departure=data["departure"], on_board=loaded
            )
        for order, (stop, visit) in enumerate(self.visits, 1):
            yield order_row(stop, self._units)._replace(
                order=order,
                arrival=visit["arrival"],
                wait=visit["wait"],
                start=visit["start"],
                window=_window(visit),
                departure=visit["departure"],
                missed=_unless_zero(visit["penalty"]),
                leg_distance=visit.get("leg_distance"),
                on_board=visit.get("on_board") if self._load else None,
            )
        if end := self.vehicle.end:
            late, leg = _unless_zero(data["overtime"]), data.get("last_leg_distance")
            yield ItineraryRow(
                "end", end.label, end, arrival=data["finish"], missed=late, leg_distance=leg
            )

    @functools.cached_property
    def totals(self) -> Totals:
        data, load = self.data, self._load
        return Totals(
            self.name,
            len(self.visits),
            data["departure"],
            data["finish"],
            data["totals"]["travel"],
            data["totals"]["wait"],
            data.get("distance"),
            delivery=_unless_empty(load.get("delivery", ())),
            pickup=_unless_empty(load.get("pickup", ())),
            peak=load.get("peak"),
            capacity=self.vehicle.capacity if load and self.vehicle.capacity else None,
            skills=", ".join(data.get("skills", ())) or None,
            cost=data.get("cost"),
        )

    @property
    def misses_a_window(self) -> bool:
        penalties = self.data["overtime"], *(visit["penalty"] for _, visit in self.visits)
        return any(map(_unless_zero, penalties))

    def latest_departure(self, scale: Timescale) -> str:
        """A sentence on the latest feasible departure, or "" if there is none."""
        if not self.visits or (latest := self.data["latest_departure"]) is None:
            return ""
        start = self.vehicle.start
        verb = f"leave {printable(start.label)}" if start else "begin"
        time = scale.moment(latest, round_down=True)
        return f"The latest time to {verb} and keep every window is {time}"


def order_row(stop: Stop, units: LoadUnits) -> ItineraryRow:
    """What a stop's row holds whether or not it is served."""
    return ItineraryRow(
        "stop",
        stop.label,
        stop,
        stop_id=str(stop.id),
        delivery=_unless_empty(units.padded(stop.demand)),
        pickup=_unless_empty(units.padded(stop.pickup)),
        skills=", ".join(stop.skills) or None,
    )


def _window(data: dict[str, Any]) -> Window:
    opens, closes = (math.inf if end is None else end for end in data["window"])
    return opens, closes


def _unless_zero(time: float) -> float | None:
    return time if time > TOLERANCE else None


def _unless_empty(load: Sequence[float]) -> Sequence[float] | None:
    return load if any(load) else None


def _break_label(one: Break) -> str:
    name = one.name or (one.id if isinstance(one.id, str) else "")
    return printable(f"Break ({name})" if name else "Break")
