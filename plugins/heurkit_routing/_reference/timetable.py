"""Drives a route from scratch, plainly. This is the reference for every fast path."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from heurkit import InputError
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._model.objective import WindowRule
from heurkit_routing._model.stop import Stop, Window
from heurkit_routing._reference.breaks import Breaks
from heurkit_routing._reference.duty import Duty


class Visit(NamedTuple):
    """Times count from the start of the first shift, which keeps them exact beside Unix times."""

    node: int
    arrival: float
    start: float
    departure: float
    window: int
    """The index of the window that was used, or missed."""
    penalty: float


class Timetable:
    """The windows of each node as the rules see them, from the start of the first shift."""

    def __init__(self, instance: Instance, service_within: bool) -> None:
        self.instance = instance
        self.nodes = instance.nodes
        self.origin = min(vehicle.shift[0] for vehicle in instance.fleet)
        self.size = len(instance.stops)
        self.duties = list(_duties(instance, self.origin))
        first, *shifts = ([(-math.inf, one.shift[1])] for one in instance.fleet for _ in range(2))
        self.given = [first, *(_usable(stop, service_within) for stop in instance.stops), *shifts]
        """The windows as the input gives them, less any that the service cannot fit in."""
        self.windows = [
            [(opens - self.origin, closes - self.origin - margin) for opens, closes in windows]
            for windows, node in zip(self.given, self.nodes, strict=True)
            for margin in [node.service + node.setup if service_within else 0.0]
        ]

    def close_by(self, horizon: float) -> None:
        """Close every window at a time that no tour on roads can reach."""
        self.windows = [[(a, min(b, horizon)) for a, b in own] for own in self.windows]

    def stay(self, before: int, node: int) -> float:
        stop = self.nodes[node]
        is_same_place = stop.place >= 0 and stop.place == self.nodes[before].place
        return stop.service + (0.0 if is_same_place else stop.setup)

    def visit(self, before: int, node: int, clock: float, rule: WindowRule, travel: float) -> Visit:
        """Leave `before` at `clock`, and serve `node`."""
        arrival = clock + travel
        serve = _nearest if rule == "nearest" and node <= self.size else _next_window
        start, window, penalty = serve(arrival, self.windows[node])
        return Visit(node, arrival, start, start + self.stay(before, node), window, penalty)

    def drive(
        self,
        duty: Duty,
        stops: Sequence[int],
        rule: WindowRule,
        travel: Callable[[int, int], float] | None = None,
    ) -> Iterator[Visit]:
        """The visits to `stops`, and then to the end. `travel` replaces the vehicle's own times."""
        clock, travel = duty.opens, travel or duty.travel
        for before, node in duty.legs(stops):
            visit = self.visit(before, node, clock, rule, travel(before, node))
            yield visit
            clock = visit.departure


def _duties(instance: Instance, origin: float) -> Iterator[Duty]:
    fleet, shared = instance.fleet, dict[object, Breaks]()
    for number, vehicle in enumerate(fleet):
        if (key := (vehicle.shift, vehicle.breaks)) not in shared:
            try:
                shared[key] = Breaks(vehicle, origin, instance.timescale)
            except InputError as error:
                whose = f"vehicle {vehicle.label}: " if fleet[1:] else ""
                raise InputError(f"{whose}{error}") from None
        end = len(instance.stops) + 1 + 2 * number
        yield Duty(vehicle, number, end - 1 if number else 0, end, shared[key])


def _usable(stop: Stop, service_within: bool) -> list[Window]:
    """If none is long enough the longest stays, to measure lateness against."""
    need = stop.service + stop.setup if service_within else 0.0
    long_enough = [window for window in stop.windows if window[1] - window[0] >= need - TOLERANCE]
    return long_enough or [max(stop.windows, key=lambda window: window[1] - window[0])]


def _next_window(arrival: float, windows: list[Window]) -> tuple[float, int, float]:
    """Wait, free, for the next window. Only a start after the last one is late."""
    for index, (opens, closes) in enumerate(windows):
        if max(arrival, opens) <= closes + TOLERANCE:
            return max(arrival, opens), index, 0.0
    start = max(arrival, opens)
    return start, index, start - closes


def _nearest(arrival: float, windows: list[Window]) -> tuple[float, int, float]:
    """Equations 2 and 4: pay the distance to the nearest window, and wait if that is ahead."""
    late = math.inf
    for index, (opens, closes) in enumerate(windows):
        if arrival < opens:
            if opens - arrival <= late:
                return opens, index, opens - arrival + max(0.0, opens - closes)
            return arrival, index - 1, late
        if arrival <= closes:
            return arrival, index, 0.0
        late = arrival - closes
    return arrival, index, late
