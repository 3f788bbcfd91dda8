"""Why a stop was left out: by a proof where there is one, and else by what the plan shows."""

import itertools
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from heurkit import Values
from heurkit_routing._evaluation.tour import Tour
from heurkit_routing._graph.graph import Graph, Visit
from heurkit_routing._graph.requests import Request
from heurkit_routing._model.faults import some
from heurkit_routing._model.limits import with_leeway
from heurkit_routing._model.load_units import LoadUnits
from heurkit_routing._model.stop import Stop
from heurkit_routing._plan.breaches import Loader, breaches
from heurkit_routing._plan.proofs import Proofs
from heurkit_routing._plan.shortage_wording import STOPS_ALLOWED, ShortageWording, resource_name
from heurkit_routing._plan.shortages import Shortage, Shortages
from heurkit_routing._reference.requests import unserved

_MOST_GAPS = 100
_NO_PLACE = "no place was found for it"


class LeftOut:
    """The reason for each stop that has no visit, and the shortages behind them."""

    def __init__(self, graph: Graph, routes: list[list[Visit]], loaded: Loader) -> None:
        self.reasons: dict[int, tuple[str, bool]] = {}
        """By node: why it is left out, and whether that is proved."""
        self.shortages: list[dict[str, Any]] = []
        """As the result gives them."""
        tours = [[visit.node for visit in visits] for visits in routes]
        requests = [one for one in unserved(graph, tours) if one.prize is None]
        if not requests:
            return
        prover = Proofs(graph)
        proved = {node: why for one in requests for node, why in prover.of_request(one).items()}
        found = dict(proved)
        if open_requests := [one for one in requests if one.nodes[0] not in proved]:
            found |= self._explain(graph, routes, open_requests, prover, set(proved), loaded)
        self.reasons = {node: (found[node], node in proved) for node in sorted(found)}

    def _explain(
        self,
        graph: Graph,
        routes: list[list[Visit]],
        requests: list[Request],
        prover: Proofs,
        unservable: set[int],
        loaded: Loader,
    ) -> dict[int, str]:
        """The reasons for requests that some plan might serve. This also sets `shortages`."""
        tours = [[visit.node for visit in visits] for visits in routes]
        nodes = [node for request in requests for node in request.nodes]
        bounds, wording = Shortages(graph, unservable), ShortageWording(graph, unservable)
        shortages = bounds.behind(nodes)
        told, found = list(wording.sentences(shortages)), _by_shortage(nodes, shortages)
        if not (graph.facilities or graph.request_set.delivery_of):
            singles = [request.nodes[0] for request in requests if not request.nodes[1:]]
            found |= _lack_of_room(graph, routes, singles, prover)
            found |= _displacements(graph, routes, singles, loaded)
        for own, reason, is_by_plugin in breaches(requests, tours, loaded, explained=set(found)):
            if is_by_plugin or own[0] not in found:
                found |= dict.fromkeys(own, f"{_NO_PLACE}: {reason}")
        if unexplained := [node for node in nodes if node not in found]:
            found |= dict.fromkeys(unexplained, f"{_NO_PLACE}; a longer search might find one")
            needed = _least_service(graph, requests, set(unexplained))
            told += [(one, wording.of_plan(one)) for one in bounds.in_plan(needed, tours)]
        self.shortages = [_entry(graph, one, text) for one, text in told]
        return found


def _least_service(graph: Graph, requests: list[Request], nodes: set[int]) -> list[int]:
    """Some nodes, with only the quickest alternative of each request."""
    found: list[int] = []
    for request in requests:
        own = (one for one in request.alternatives if one[0] in nodes)
        found += min(own, key=lambda one: sum(graph.nodes[n].service for n in one), default=())
    return found


def _entry(graph: Graph, shortage: Shortage, text: str) -> dict[str, Any]:
    return {
        "resource": shortage.resource,
        "dimension": shortage.dimension,
        "needed": shortage.needed,
        "available": shortage.available,
        "stops": [graph.nodes[node].id for node in shortage.nodes],
        "vehicles": [graph.vehicles[index].id for index in shortage.vehicles],
        "proved": shortage.is_proved,
        "text": text,
    }


def _by_shortage(left_out: list[int], shortages: list[Shortage]) -> dict[int, str]:
    """The stops that compete for something of which the day has too little."""
    found: dict[int, str] = {}
    for shortage in shortages:
        reason = f"{_NO_PLACE}, and the day is short of {resource_name(shortage)}"
        found |= dict.fromkeys(set(left_out).intersection(shortage.nodes), reason)
    return found


def _lack_of_room(
    graph: Graph, routes: list[list[Visit]], left_out: list[int], prover: Proofs
) -> dict[int, str]:
    """The stops that no vehicle has the capacity to add, at any position, and what is full."""
    units, found = LoadUnits.of(graph.instance), {}
    names = [*map(units.name, range(len(units))), STOPS_ALLOWED]
    room = _remaining_room(graph, routes, units)
    who = "each vehicle that could take it" if routes[1:] else "the vehicle"
    for node in left_out:
        # By vehicle and limit: whether the stop would exceed it at either end of the route.
        exceeded = np.asarray((_room_taken(graph.nodes[node], units) > room).any(axis=1))
        is_full = exceeded.any(axis=1)
        if all(prover.rules_out(graph.vehicles[i], node) for i in np.flatnonzero(~is_full)):
            # One vehicle is enough to show that a set of exceeded limits matters.
            patterns: dict[bytes, Values] = {}
            for vehicle, pattern in zip(graph.vehicles, exceeded, strict=True):
                if pattern.tobytes() not in patterns and not prover.rules_out(vehicle, node):
                    patterns[pattern.tobytes()] = pattern
            found[node] = f"{who} is full{_which_limits(names, np.array([*patterns.values()]))}"
    return found


def _remaining_room(graph: Graph, routes: list[list[Visit]], units: LoadUnits) -> Values:
    """What the routes leave of their vehicles' limits, with the axes (vehicle, end, limit).

    End 0 is a route's start, with all deliveries on board, and end 1 its finish, with all pickups.
    The limits are the capacity in each dimension, and then the number of stops.
    """
    room = np.empty((len(routes), 2, len(units) + 1))
    for index, (vehicle, visits) in enumerate(zip(graph.vehicles, routes, strict=True)):
        limits = *(vehicle.capacity or [math.inf] * len(units)), vehicle.max_stops
        room[index] = [with_leeway(limit) for limit in limits]
        room[index] -= sum(_room_taken(graph.nodes[visit.node], units) for visit in visits)
    return room


def _room_taken(stop: Stop, units: LoadUnits) -> Values:
    """What a stop takes of `_remaining_room`, with the axes (end, limit)."""
    return np.array([[*units.padded(load), 1] for load in (stop.demand, stop.pickup)])


def _which_limits(names: list[str], exceeded: Values) -> str:
    """Name the limits that every vehicle would exceed, or else those that any would."""
    shared = exceeded.all(axis=0)
    link, flags = (" and ", shared) if shared.any() else (" or ", exceeded.any(axis=0))
    chosen = list(itertools.compress(names, np.asarray(flags)))
    return f" ({link.join(name or 'load' for name in chosen)})" if any(chosen) else ""


def _displacements(
    graph: Graph, routes: list[list[Visit]], left_out: list[int], loaded: Loader
) -> dict[int, str]:
    """The stops that would fit in place of stops of higher priority, which are named.

    Stops of lower priority may have filled the rest of such a gap, so a second try removes them
    too.
    """
    priority = [node.priority for node in graph.nodes]
    visit_of, found = {one.node: one for visits in routes for one in visits}, dict[int, str]()
    order = [
        node
        for vehicle, visits in zip(graph.vehicles, routes, strict=True)
        for node in (vehicle.start_node, *(visit.node for visit in visits))
    ]

    def try_without(waiting: list[int], higher: set[int], removed: set[int]) -> None:
        rest = loaded([[one.node for one in own if one.node not in removed] for own in routes])
        gaps = _gaps(order, rest, higher)
        for node in waiting:
            fitting = (a for a in gaps if rest.insertion_price(node, a, math.inf) < math.inf)
            if (after := next(fitting, None)) is not None:
                found[node] = _displaced(graph, node, [visit_of[n] for n in gaps[after]])

    for level in {priority[node] for node in left_out}:
        higher = {node for node in visit_of if priority[node] > level}
        lower = {node for node in visit_of if priority[node] < level}
        for removed in [higher, higher | lower] if lower else [higher]:
            waiting = [node for node in left_out if priority[node] == level and node not in found]
            if higher and waiting:
                try_without(waiting, higher, removed)
    return found


def _displaced(graph: Graph, node: int, displacing: list[Visit]) -> str:
    """Name the visits that lie in the stop's windows, or else the nearest in time."""

    def distance(visit: Visit) -> float:
        service, windows = graph.nodes[node].service, graph.windows[node]
        return max(0, min(max(a - visit.departure, visit.start - b - service) for a, b in windows))

    least = min(map(distance, displacing))
    names = [graph.nodes[visit.node].label for visit in displacing if distance(visit) == least]
    what = "stops" if names[1:] else "a stop"
    return f"it was displaced by {what} of higher priority: {some(names, 3)}"


def _gaps(tour: Iterable[int], rest: Tour, higher: set[int]) -> dict[int, list[int]]:
    """The `higher` stops that `tour` has behind each node of `rest`, the fewest first."""
    gaps, after = dict[int, list[int]](), 0
    for node in tour:
        if rest.holds(node):
            after = node
        elif node in higher:
            gaps.setdefault(after, []).append(node)
    return dict(sorted(gaps.items(), key=lambda gap: len(gap[1]))[:_MOST_GAPS])
