"""What a day is short of: lower bounds on what some stops need, against what their vehicles have.

Each bound is Hall's condition for a set of vehicles, and the stops that no other could serve. It
holds for every plan, so it proves that at least one of those stops must be left out. Only
`in_plan` looks at the routes that were found.
"""

import collections
import functools
import math
from collections.abc import Collection, Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from heurkit import Values
from heurkit_routing._graph.graph import Graph
from heurkit_routing._graph.sites import SiteMatrices
from heurkit_routing._model.limits import MAX_VALUE, TOLERANCE, with_leeway
from heurkit_routing._model.load_units import LoadUnits
from heurkit_routing._model.matrices import factored
from heurkit_routing._model.windows import Window

_MOST_TRIED = 20
"""Of the sets of vehicles, and of the periods, that the left-out stops suggest."""
ALL_DAY = -math.inf, math.inf


class Shortage(NamedTuple):
    """Some stops need more of a resource than the only vehicles that could serve them have."""

    resource: Literal["delivery", "pickup", "stops", "time"]
    dimension: int | None
    needed: float
    available: float
    nodes: list[int]
    vehicles: list[int]
    """Indexes into the fleet."""
    period: Window = ALL_DAY
    """The times, in the graph's time, within which all the stops' windows lie."""
    is_proved: bool = True
    """If not, the stops are left out of one plan, and `available` is what its routes leave."""

    @property
    def size(self) -> float:
        return self.needed - self.available

    def lies_within(self, other: "Shortage") -> bool:
        """Whether it is a shortage of the same thing, among only some of the other's stops."""
        is_same_thing = (self.resource, self.dimension) == (other.resource, other.dimension)
        return is_same_thing and set(self.nodes) < set(other.nodes)

    @property
    def is_real(self) -> bool:
        """Whether it exceeds the tolerance that each vehicle and each visit is allowed."""
        leeway = TOLERANCE * (len(self.vehicles) + len(self.nodes))
        return self.needed > with_leeway(self.available) + leeway


def nested(shortages: Sequence[Shortage]) -> list[tuple[Shortage, Shortage | None]]:
    """The shortages worth telling, each with the largest that it lies within, if any.

    One is dropped if some of its stops are short of as much by themselves, since theirs is the
    better bound and names the cause. So each part is smaller than its whole.
    """
    kept = [
        one
        for one in shortages
        if not any(part.lies_within(one) and part.size >= one.size for part in shortages)
    ]
    return [
        (one, max(filter(one.lies_within, kept), key=lambda whole: whole.size, default=None))
        for one in kept
    ]


class Shortages:
    """Finds the shortages among the stops that are not `unservable` even by themselves.

    Only stops that every complete plan serves count, so none with a prize or an alternative.
    """

    def __init__(self, graph: Graph, unservable: Collection[int]) -> None:
        self._graph, self._units = graph, LoadUnits.of(graph.instance)
        required = (one for one in graph.request_set.requests if one.prize is None)
        nodes = {node for one in required if not one.alternatives[1:] for node in one.nodes}
        self._nodes = np.array(sorted(nodes.difference(unservable)), int)
        paired = [node for pair in graph.request_set.delivery_of.items() for node in pair]
        self._uses_depot = ~np.isin(self._nodes, paired)
        self._stops = [graph.nodes[node] for node in self._nodes]
        windows = [graph.windows[node] for node in self._nodes]
        self._opens = np.array([own[0][0] for own in windows])
        self._closes = np.array([own[-1][1] for own in windows])
        self._services = np.array([stop.service for stop in self._stops])
        self._demands = np.array([self._units.padded(stop.demand) for stop in self._stops])
        self._pickups = np.array([self._units.padded(stop.pickup) for stop in self._stops])
        unlimited = [MAX_VALUE] * len(self._units)
        capacities = np.array([vehicle.capacity or unlimited for vehicle in graph.vehicles])
        self._capacities = np.where(capacities < MAX_VALUE, capacities, math.inf)
        self._shifts = np.array([vehicle.shift for vehicle in graph.vehicles]) - graph.origin

    def behind(self, left_out: Sequence[int]) -> list[Shortage]:
        """The shortages of the whole fleet, and of the vehicles that some left-out stop needs."""
        if not len(rows := np.flatnonzero(np.isin(self._nodes, left_out))):
            return []
        able = self._compatibility()
        wanted = collections.Counter(able[row].tobytes() for row in rows).most_common(_MOST_TRIED)
        periods = collections.Counter(zip(self._opens[rows], self._closes[rows], strict=True))
        tried = [ALL_DAY, *(period for period, _ in periods.most_common(_MOST_TRIED))]
        found = []
        for key in dict.fromkeys([np.ones_like(able[0]).tobytes(), *(key for key, _ in wanted)]):
            group = np.frombuffer(key, dtype=bool)
            theirs = np.asarray(~able[:, ~group].any(axis=1))
            by_period = (self._of_time(theirs, group, period) for period in tried)
            found += [*self._of_room(theirs, group), max(by_period, key=lambda one: one.size)]
        largest: dict[object, Shortage] = {}
        for one in (one for one in found if one.is_real):
            same = one.resource, one.dimension, tuple(one.nodes)
            largest[same] = max(largest.get(same, one), one, key=lambda one: one.size)
        return list(largest.values())

    def in_plan(self, left_out: list[int], routes: Sequence[Sequence[int]]) -> list[Shortage]:
        """The shortage, if any, of the working time that some routes leave for further visits."""
        graph, spare = self._graph, 0.0
        for vehicle, stops in zip(graph.vehicles, routes, strict=True):
            used = sum(vehicle.travel(*leg) + graph.stay(*leg) for leg in vehicle.legs(stops))
            spare += max(0.0, self._working_time(vehicle.index, *ALL_DAY) - used)
        needed = math.fsum(graph.nodes[node].service for node in left_out)
        fleet = list(range(len(routes)))
        shortage = Shortage("time", None, needed, spare, left_out, fleet, is_proved=False)
        return [shortage] if shortage.is_real else []

    def _compatibility(self) -> Values:
        """By stop and vehicle: whether its skills, its capacity and its shift allow the visit."""
        examples = {stop.skills: stop for stop in self._stops}
        numbers = {skills: number for number, skills in enumerate(examples)}
        kinds = np.array([numbers[stop.skills] for stop in self._stops])
        loads, columns = np.maximum(self._demands, self._pickups), []
        for vehicle, (opens, closes) in zip(self._graph.vehicles, self._shifts, strict=True):
            is_skilled = np.array([vehicle.is_skilled_for(stop) for stop in examples.values()])
            fits = loads <= [with_leeway(most) for most in self._capacities[vehicle.index]]
            overlaps = (self._opens <= closes + TOLERANCE) & (opens <= self._closes + TOLERANCE)
            columns.append(is_skilled[kinds] & fits.all(axis=1) & overlaps)
        return np.stack(columns, axis=1)

    def _of_room(self, stops: Values, group: Values) -> Iterator[Shortage]:
        """All deliveries are on board at the start of a trip, and all pickups at its end."""
        vehicles, jobs = np.flatnonzero(group).tolist(), stops & self._uses_depot
        reloads = (self._graph.request_set.reloads.get(index, {}).values() for index in vehicles)
        trips = np.array([1 + min(max(own, default=0), len(stops)) for own in reloads])
        who = self._nodes[jobs].tolist(), vehicles
        for axis, room in enumerate((trips[:, None] * self._capacities[group]).sum(0).tolist()):
            yield Shortage("delivery", axis, math.fsum(self._demands[jobs, axis]), room, *who)
            yield Shortage("pickup", axis, math.fsum(self._pickups[jobs, axis]), room, *who)
        nodes = self._nodes[stops].tolist()
        allowed = sum(self._graph.vehicles[index].max_stops for index in vehicles)
        yield Shortage("stops", None, len(nodes), allowed, nodes, vehicles)

    def _of_time(self, stops: Values, group: Values, period: Window) -> Shortage:
        """The stops whose windows lie in a period, against the working time in that period.

        Each needs its service, and each but a route's first needs the shortest leg to it.
        """
        stops = stops & (self._opens >= period[0]) & (self._closes <= period[1])
        vehicles = np.flatnonzero(group).tolist()
        end = period[1] + self._services[stops].max(initial=0)
        available = math.fsum(self._working_time(index, period[0], end) for index in vehicles)
        needed = math.fsum(self._services[stops])
        if available < math.inf:
            needed += math.fsum(np.sort(self._shortest_legs[stops])[::-1][len(vehicles) :])
        nodes = self._nodes[stops].tolist()
        return Shortage("time", None, needed, available, nodes, vehicles, period)

    def _working_time(self, index: int, start: float, end: float) -> float:
        """An upper bound on a vehicle's driving and service between two times."""
        vehicle, (opens, closes) = self._graph.vehicles[index], self._shifts[index].tolist()
        whole = closes - opens - sum(one.duration for one in vehicle.breaks)
        within = min(closes, end) - max(opens, start)
        return float(max(0.0, min(whole, within, vehicle.max_duration)))

    @functools.cached_property
    def _shortest_legs(self) -> Values:
        """By stop: the least time in which any vehicle gets there from another stop or a reload."""
        factors: dict[SiteMatrices, float] = {}
        for legs in (vehicle.leg_costs for vehicle in self._graph.vehicles):
            factors[legs.matrices] = min(legs.time_factor, factors.get(legs.matrices, math.inf))
        least = np.full(self._graph.size + 1, math.inf)
        for matrices, time_factor in factors.items():
            travel, factor = factored(matrices.travel)
            for site in set(self._graph.vehicles[0].visit_sites[1:]):
                times = time_factor * factor * travel[site, : len(least)]
                times[site : site + 1] = math.inf
                np.minimum(least, times, out=least)
        return np.asarray(np.where(least < math.inf, least, 0.0)[self._nodes])
