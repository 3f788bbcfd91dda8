"""The instance as a graph of numbered nodes, and the earliest times along a route in it."""

import contextlib
import copy
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, Self

import attrs

from heurkit_routing._graph.breaks import BreakSegments
from heurkit_routing._graph.propagation import Propagation
from heurkit_routing._graph.requests import Facility, Requests, RequestSet
from heurkit_routing._graph.sites import LegCosts, Sites
from heurkit_routing._graph.vehicle import GraphVehicle
from heurkit_routing._graph.vehicle_pool import VehiclePool
from heurkit_routing._model.faults import blamed_on
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._model.objective import WindowRule
from heurkit_routing._model.roads import Roads, straight_roads
from heurkit_routing._model.stop import Point, Stop
from heurkit_routing._model.windows import Window


class Visit(NamedTuple):
    node: int
    arrival: float
    start: float
    departure: float
    window: int
    """The index of the window that was used, or missed."""
    penalty: float


class Graph:
    """Node 0 is the first vehicle's start, and nodes 1 to `size` are the stops.

    A pool of reloads follows, up to `visit_count`. Then comes the first vehicle's end, and each
    further vehicle's start and end. Times count from `origin`, the start of the first shift, which
    keeps them exact beside Unix timestamps.
    """

    def __init__(
        self,
        pool: VehiclePool,
        service_within: bool,
        request_set: RequestSet | None = None,
        measures_all: bool = False,
    ) -> None:
        """`service_within` makes a window bound the whole service, and not only its start.

        `measures_all` lays out the distances even where no vehicle needs them.
        """
        self.pool, instance = pool, pool.instance
        self.instance, self.size, fleet = instance, len(instance.stops), instance.vehicles
        stops, self.origin = list(instance.stops), min(vehicle.shift[0] for vehicle in fleet)
        self.request_set = request_set = request_set or Requests(instance).outcome()
        facilities, releases = request_set.reload_pool(), request_set.releases
        self.facilities = dict(enumerate(facilities, self.size + 1))
        """By the node of each reload."""
        self.visit_count = self.size + len(self.facilities)
        self.releases = {node: time - self.origin for node, time in releases.items()}
        self.rules: Sequence[Any] = ()
        """The route rules that can bind, once the network has prepared them."""
        made = {one: attrs.evolve(one.place, service=one.service) for one in set(facilities)}
        reloads = [made[facility] for facility in self.facilities.values()]
        start, *depots = (
            depot or Stop(name)
            for vehicle in fleet
            for name, depot in (("start", vehicle.start), ("end", vehicle.end))
        )
        self.nodes = [start, *stops, *reloads, *depots]
        self.place_ids = _place_ids(self.nodes, has_roads=instance.roads is not None)
        """By node: a number that nodes at the same place share."""
        self.vehicles, self.propagation = list(self._vehicles(measures_all)), Propagation()
        first, *shifts = ([(-math.inf, one.shift[1])] for one in fleet for _ in range(2))
        usable = (_usable(stop, service_within) for stop in (*stops, *reloads))
        self.given_windows = [first, *usable, *shifts]
        """By node: the windows as the input gives them, less any that the service cannot fit in."""
        self.windows = self._unbounded_windows = [
            [(opens - self.origin, closes - self.origin - margin) for opens, closes in windows]
            for windows, node in zip(self.given_windows, self.nodes, strict=True)
            for margin in [node.service + node.setup if service_within else 0.0]
        ]
        """By node: when the service may start, in the graph's time."""

    def _vehicles(self, measures_all: bool) -> Iterator[GraphVehicle]:
        instance, fleet = self.instance, self.instance.vehicles
        roads, locations = _roads_and_locations(instance, self.nodes)
        last = self.visit_count
        nodes = [(last + 2 * n if n else 0, last + 2 * n + 1) for n in range(len(fleet))]
        ends = [(locations[start], locations[end]) for start, end in nodes]
        sites = Sites(locations[1 : self.size + 1], ends, locations[self.size + 1 : last + 1])
        measured = {own for own, one in zip(roads, fleet, strict=True) if one.needs_distances}
        measured |= {own for own in roads if measures_all and own.distances is not None}
        matrices = {own: sites.matrices(own, own in measured) for own in dict.fromkeys(roads)}
        breaks: dict[object, BreakSegments] = {}
        for index, (vehicle, own) in enumerate(zip(fleet, roads, strict=True)):
            if (key := (vehicle.shift, vehicle.breaks)) not in breaks:
                place = f"vehicle {vehicle.label}"
                with blamed_on(place) if len(fleet) > 1 else contextlib.nullcontext():
                    breaks[key] = BreakSegments(vehicle, self.origin, instance.timescale)
            slowdown = 1 / vehicle.speed_factor
            pays_for_time = own.costs is None or own.costs_are_times
            rate = vehicle.rate * (slowdown if pays_for_time else 1.0)
            yield GraphVehicle(
                **vehicle.given(),
                index=index,
                start_node=nodes[index][0],
                end_node=nodes[index][1],
                sites=sites.of(*ends[index]),
                visit_sites=sites.of_visits,
                leg_costs=LegCosts(matrices[own], slowdown, rate, vehicle.distance_rate),
                break_segments=breaks[key],
            )

    def closed_by(self, horizon: float) -> Self:
        """A copy in which every window closes by `horizon`. Infinity gives the original windows."""
        graph = copy.copy(self)
        graph.windows = [[(a, min(b, horizon)) for a, b in own] for own in self._unbounded_windows]
        return graph

    def reload_nodes(self, *facilities: Facility) -> tuple[int, ...]:
        """The nodes of the pool that reload at any of these."""
        return tuple(node for node, own in self.facilities.items() if own in facilities)

    def openings(self, vehicle: GraphVehicle, route: Sequence[int]) -> dict[int, float]:
        """By a route's start and reloads: the last release of the trip that each begins."""
        found, loading = dict[int, float](), vehicle.start_node
        for node in route if self.releases else ():
            if node in self.facilities:
                loading = node
            elif node in self.releases:
                found[loading] = max(self.releases[node], found.get(loading, -math.inf))
        return found

    def stay(self, before: int, node: int) -> float:
        """The time spent at `node` after coming from `before`: its service, and any setup."""
        stop = self.nodes[node]
        return stop.service + (
            0.0 if self.place_ids[before] == self.place_ids[node] else stop.setup
        )

    def visit(
        self,
        before: int,
        node: int,
        clock: float,
        rule: WindowRule,
        travel: float,
        opening: float = -math.inf,
    ) -> Visit:
        """Leave `before` at `clock` on a leg that takes `travel`, and serve `node` once open."""
        arrival = self.propagation.arrival(before, node, travel, clock)
        serve = _nearest if rule == "nearest" and node <= self.size else _next_window
        start, window, penalty = serve(max(arrival, opening), self.windows[node])
        return Visit(node, arrival, start, start + self.stay(before, node), window, penalty)

    def earliest_visits(
        self,
        vehicle: GraphVehicle,
        stops: Sequence[int],
        rule: WindowRule,
        travel: Callable[[int, int], float] | None = None,
    ) -> Iterator[Visit]:
        """The visits to `stops`, and then to the end. `travel` replaces the vehicle's own times."""
        openings, travel = self.openings(vehicle, stops), travel or vehicle.travel
        clock = max(vehicle.opens, openings.get(vehicle.start_node, -math.inf))
        for before, node in vehicle.legs(stops):
            opening = openings.get(node, -math.inf)
            visit = self.visit(before, node, clock, rule, travel(before, node), opening)
            yield visit
            clock = visit.departure


def _place_ids(nodes: Sequence[Stop], has_roads: bool) -> list[int]:
    numbers: dict[object, int] = {}
    keys = (node.location if has_roads else node.point for node in nodes)
    return [numbers.setdefault(key, len(numbers)) for key in keys]


def _roads_and_locations(
    instance: Instance, nodes: Sequence[Stop]
) -> tuple[list[Roads], list[Any]]:
    """The roads of each vehicle, and the row of each node in them. An absent depot has None."""
    if instance.roads is not None:
        roads = [own for vehicle in instance.vehicles if (own := instance.roads_of(vehicle))]
        return roads, [node.location for node in nodes]
    size = len(instance.stops)
    depots = dict.fromkeys(node.point for node in (nodes[0], *nodes[size + 1 :]) if node.point)
    row_of: dict[Point | None, int] = {point: row for row, point in enumerate(depots, size)}
    points: list[Any] = [*(node.point for node in nodes[1 : size + 1]), *depots]
    lines = straight_roads(
        points or [(0, 0)], instance.is_geographic, instance.speed, instance.timescale
    )
    start, *others = (row_of.get(node.point) for node in (nodes[0], *nodes[size + 1 :]))
    return [lines] * len(instance.vehicles), [start, *range(size), *others]


def _usable(stop: Stop, service_within: bool) -> list[Window]:
    """The windows that are long enough. If none is, the longest, to measure lateness against."""
    need = stop.service + stop.setup if service_within else 0.0
    long_enough = [window for window in stop.windows if window[1] - window[0] >= need - TOLERANCE]
    return long_enough or [max(stop.windows, key=lambda window: window[1] - window[0])]


def _next_window(arrival: float, windows: list[Window]) -> tuple[float, int, float]:
    """The start, the window and the lateness, if waiting for the next window is free."""
    for index, (opens, closes) in enumerate(windows):
        if max(arrival, opens) <= closes + TOLERANCE:
            return max(arrival, opens), index, 0.0
    start = max(arrival, opens)
    return start, index, start - closes


def _nearest(arrival: float, windows: list[Window]) -> tuple[float, int, float]:
    """The start, the window and the distance to it, by Zhang and Ni's equations 2 and 4."""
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
