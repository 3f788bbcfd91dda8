"""One vehicle's itinerary, as the rows that every view shares."""

import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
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
from heurkit_routing_io._views.tasks import loading_task, shipment_task
from heurkit_routing_io._views.visits import StopIndex, Visit, visits_of


class ScheduledBreak(NamedTuple):
    """A break as the result schedules it."""

    label: str
    windows: Sequence[Window]
    data: dict[str, Any]
    leg: int
    """The number of visits that come before the break."""
    row: int
    """The number of places, counting the start and the end, that come before the break."""


class Itinerary:
    """One route of a result. `data` is its entry in the solution.

    A result of an earlier release lacks some of the keys, whose cells are then blank.
    """

    def __init__(
        self,
        instance: Instance,
        vehicle: Vehicle,
        data: dict[str, Any],
        stops: StopIndex,
        load_units: LoadUnits,
    ) -> None:
        self._units, self._load = load_units, data.get("load", {}) if load_units else {}
        self.vehicle, self.data, self.scale = vehicle, data, instance.timescale
        self.street_map = roads.street_map if (roads := instance.roads_of(vehicle)) else None
        self._may_reload = bool(vehicle.reload_places or data.get("reloads"))
        self.visits = visits_of(data, instance, stops)
        self.stops = [visit for visit in self.visits if visit.order]
        """The visits without the reloads."""
        self.breaks = list(map(self._scheduled, vehicle.breaks, data.get("breaks", [])))

    @property
    def name(self) -> str:
        return printable(self.vehicle.label)

    def _scheduled(self, one: Break, data: dict[str, Any]) -> ScheduledBreak:
        leg, route = data["stops_before"] + data.get("reloads_before", 0), self.data
        is_before = not leg and data["end"] <= route["departure"] + TOLERANCE
        is_after = leg == len(self.visits) and data["start"] >= route["finish"] - TOLERANCE
        passed_start, passed_end = 0 if is_before else 1, 1 if is_after else 0
        row = passed_start + leg + passed_end
        return ScheduledBreak(_break_label(one), one.windows, data, leg, row)

    @functools.cached_property
    def leg_times(self) -> list[tuple[float, float]]:
        """The departure and the arrival of each leg."""
        departures = [self.data["departure"], *(one.data["departure"] for one in self.visits)]
        arrivals = [*(one.data["arrival"] for one in self.visits), self.data["finish"]]
        return list(zip(departures, arrivals, strict=True))

    def _where(self, pause: ScheduledBreak) -> str:
        """A suffix on where a break is taken. Empty at the previous place, or outside the route."""
        if not 0 < pause.row <= len(self.visits) + 1:
            return ""
        left, arrival = self.leg_times[pause.leg]
        if pause.data["start"] <= left + TOLERANCE:
            return ""
        if pause.data["start"] < arrival:
            return ", on the road"
        is_reload = pause.leg < len(self.visits) and not self.visits[pause.leg].order
        return ", at the reload" if is_reload else ", at the next stop"

    def where_on_leg(self, pause: ScheduledBreak) -> tuple[Leg, float]:
        """The leg that a break belongs to, and the share of it that is driven beforehand."""
        places = [self.vehicle.start, *(one.place for one in self.visits), self.vehicle.end]
        leg, (left, arrival) = pause.leg, self.leg_times[pause.leg]
        ends = [stop.point for stop in places[leg : leg + 2] if stop and stop.point]
        on_the_way = (one.data for one in self.breaks if left <= one.data["start"] < arrival)
        paused = [(one["start"], one["end"] - one["start"]) for one in on_the_way]
        driven = pause.data["start"] - left - sum(n for t, n in paused if t < pause.data["start"])
        share = min(max(driven / max(arrival - left - sum(n for _, n in paused), TOLERANCE), 0), 1)
        return (ends[0], ends[-1]), share

    def places(self) -> list[Stop]:
        """The places in driving order, with the start and the end."""
        stops = self.vehicle.start, *(one.place for one in self.visits), self.vehicle.end
        return [stop for stop in stops if stop]

    @functools.cached_property
    def rows(self) -> list[ItineraryRow]:
        """The start, the visits and the end, with each break where it falls."""
        rows = list(self._rows_of_places())
        for pause in reversed(self.breaks):
            data, label = pause.data, pause.label + self._where(pause)
            row = ItineraryRow(
                "break", label, start=data["start"], window=_window(data), departure=data["end"]
            )
            rows.insert(pause.row if self.vehicle.start else max(0, pause.row - 1), row)
        return [row._replace(vehicle=self.name) for row in rows]

    def _rows_of_places(self) -> Iterator[ItineraryRow]:
        data, trips = self.data, self._trips()
        on_board = self._load.get("departure", self._load.get("delivery"))
        number, may_reload = 1, self._may_reload
        if start := self.vehicle.start:
            has_task = trips[1:] or any(one.place.release is not None for one in trips[0])
            yield ItineraryRow(
                "start",
                start.label,
                start,
                trip=number if may_reload else None,
                departure=data["departure"],
                on_board=on_board,
                **(self._loading(trips[0], None, on_board) if has_task else {}),
            )
        for visit in self.visits:
            before, on_board = on_board, visit.data.get("on_board") if self._load else None
            if visit.order:
                row = order_row(visit.place, self._units)._replace(
                    task=shipment_task(visit, self.stops), window=_window(visit.data)
                )
            else:
                cells, number = self._loading(trips[number], before, on_board), number + 1
                label = reload_label(visit.place)
                row = ItineraryRow("reload", label, visit.place, stop_type="reload", **cells)
            yield row._replace(
                order=visit.order,
                trip=number if may_reload else None,
                arrival=visit.data["arrival"],
                wait=visit.data["wait"],
                start=visit.data["start"],
                departure=visit.data["departure"],
                missed=_unless_zero(visit.data["penalty"]),
                leg_distance=visit.data.get("leg_distance"),
                on_board=on_board,
            )
        if end := self.vehicle.end:
            late, leg = _unless_zero(data["overtime"]), data.get("last_leg_distance")
            yield ItineraryRow(
                "end", end.label, end, arrival=data["finish"], missed=late, leg_distance=leg
            )

    def _trips(self) -> list[list[Visit]]:
        """The stops of each trip."""
        reloads = (index for index, visit in enumerate(self.visits) if not visit.order)
        bounds = itertools.pairwise([-1, *reloads, len(self.visits)])
        return [self.visits[loading + 1 : end] for loading, end in bounds]

    def _loading(
        self, trip: list[Visit], unloaded: Sequence[float] | None, loaded: Sequence[float] | None
    ) -> dict[str, Any]:
        """The cells of the row that begins a trip."""
        releases = (one.place.release for one in trip if one.place.release is not None)
        task = loading_task(trip, unloaded, loaded, self._units)
        return {"task": task, "goods_ready": max(releases, default=None)}

    @functools.cached_property
    def totals(self) -> Totals:
        data, load = self.data, self._load
        pickups = [visit.place for visit in self.stops if visit.is_pickup]
        return Totals(
            self.name,
            len(self.stops),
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
            trips=len(self._trips()) if self._may_reload and self.stops else None,
            shipments=len(pickups) or None,
            shipped=_unless_empty(sum_of(self._units.padded(one.pickup) for one in pickups) or ()),
        )

    @property
    def misses_a_window(self) -> bool:
        penalties = self.data["overtime"], *(visit.data["penalty"] for visit in self.visits)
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
        stop_type=None if stop.type == "job" else stop.type,
        delivery=_unless_empty(units.padded(stop.demand)),
        pickup=_unless_empty(units.padded(stop.pickup)),
        skills=", ".join(stop.skills) or None,
    )


def reload_label(place: Stop) -> str:
    return f"Reload at {place.label}"


def sum_of(loads: Iterable[Sequence[float] | None]) -> list[float] | None:
    """The sum in each dimension, or None if there is no load."""
    return list(map(math.fsum, zip(*filter(None, loads), strict=True))) or None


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
