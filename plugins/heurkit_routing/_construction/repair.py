"""Repairs and rearrangements of given routes."""

from collections import defaultdict, deque
from collections.abc import Hashable

import numpy as np

from heurkit import Values
from heurkit_routing._construction.encoding import decode, encode
from heurkit_routing._evaluation.network import Network
from heurkit_routing._graph.graph import Graph
from heurkit_routing._reference.labels import feasible_subroute
from heurkit_routing._reference.schedule import Scheduler


def without_infeasible_stops(network: Network, values: Values) -> Values:
    """The routes without each stop that would be late, or would break another rule."""
    graph = network.graph
    given = zip(graph.vehicles, decode(values, graph.size), strict=True)
    return encode(
        [feasible_subroute(Scheduler(graph, vehicle), own) for vehicle, own in given], graph.size
    )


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
