"""Repairs and rearrangements of given routes."""

from collections import defaultdict, deque
from collections.abc import Hashable

import numpy as np

from heurkit import Values
from heurkit_routing._construction.encoding import decode, encode
from heurkit_routing._evaluation.network import Network
from heurkit_routing._graph.graph import Graph
from heurkit_routing._graph.vehicle import GraphVehicle
from heurkit_routing._reference.labels import feasible_subroute, final_label
from heurkit_routing._reference.requests import idle_trip, served_alternatives
from heurkit_routing._reference.schedule import Scheduler


def without_infeasible_stops(network: Network, values: Values) -> Values:
    """The routes without each request that is not whole, would be late, or would break a rule."""
    graph = network.graph
    routes = decode(values, graph)
    alternatives = [] if graph.request_set.is_plain else served_alternatives(graph, routes)
    unit_of = {unit[0]: unit for unit in alternatives} | {n: (n,) for n in graph.facilities}
    repaired = []
    for vehicle, route in zip(graph.vehicles, routes, strict=True):
        scheduler = Scheduler(graph, vehicle)
        if graph.request_set.is_plain:
            is_feasible = bool(graph.rules) and _is_feasible(scheduler, route)
            repaired.append(route if is_feasible else feasible_subroute(scheduler, route))
        else:
            units = [unit_of[node] for node in route if node in unit_of]
            repaired.append(_feasible_units(scheduler, route, units))
    return encode(repaired, graph)


def _feasible_units(
    scheduler: Scheduler, route: list[int], units: list[tuple[int, ...]]
) -> list[int]:
    """A route with those of its `units`, which are alternatives and reloads, that fit in turn."""

    def made_of(nodes: set[int]) -> list[int]:
        kept = [node for node in route if node in nodes]
        return _without_idle_trips(scheduler.graph, scheduler.vehicle, kept)

    if _is_feasible(scheduler, whole := made_of({node for unit in units for node in unit})):
        return whole
    taken, reloads = set[int](), set[int]()
    for unit in units:
        if unit[0] in scheduler.graph.facilities:
            reloads = set(unit)  # it counts only together with a stop of the trip that it begins
            continue
        for added in ({*unit, *reloads}, {*unit}):
            if _is_feasible(scheduler, made_of(taken | added)):
                taken |= added
                break
    return made_of(taken)


def _is_feasible(scheduler: Scheduler, route: list[int]) -> bool:
    return not route or final_label(scheduler, route) is not None


def _without_idle_trips(graph: Graph, vehicle: GraphVehicle, route: list[int]) -> list[int]:
    while leg := idle_trip(graph, vehicle, route):
        route = [node for node in route if node != max(set(leg).intersection(graph.facilities))]
    return route


def on_first_vehicles(graph: Graph, routes: list[list[int]]) -> list[list[int]]:
    """The same routes, on the first vehicles of each type."""
    waiting: dict[Hashable, deque[list[int]]] = defaultdict(deque)
    for vehicle, route in zip(graph.vehicles, routes, strict=True):
        waiting[vehicle.vehicle_type] += [route] if route else []
    queues = (waiting[vehicle.vehicle_type] for vehicle in graph.vehicles)
    return [queue.popleft() if queue else [] for queue in queues]


def with_all_stops(network: Network, values: Values) -> Values:
    """The tour with each left-out stop put where it adds the least travel time."""
    count = values.argmax() + 1
    tour, travel = values[:count], network.travel
    for node in values[count:]:
        detours = travel[tour[:-1], node] + travel[node, tour[1:]] - travel[tour[:-1], tour[1:]]
        tour = np.insert(tour, detours.argmin() + 1, node)
    return tour
