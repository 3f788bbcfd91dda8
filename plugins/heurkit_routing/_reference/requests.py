"""Whether routes serve each request wholly or not at all, and what they leave unserved."""

import itertools
from collections.abc import Iterator, Sequence

from heurkit_routing._graph.graph import Graph
from heurkit_routing._graph.requests import Request
from heurkit_routing._graph.vehicle import GraphVehicle


def trips(graph: Graph, route: Sequence[int]) -> Iterator[list[int]]:
    """The stops of each trip that has any."""
    groups = itertools.groupby(route, key=graph.facilities.__contains__)
    return (list(nodes) for is_reload, nodes in groups if not is_reload)


def idle_trip(graph: Graph, vehicle: GraphVehicle, route: Sequence[int]) -> tuple[int, int] | None:
    """The ends of a trip that serves no stop, and goes nowhere or is on a route without any."""
    has_stop = any(node <= graph.size for node in route)
    for before, node in vehicle.legs(route) if len(route) else ():
        is_empty = not (0 < before <= graph.size or node <= graph.size)
        if is_empty and (graph.place_ids[before] == graph.place_ids[node] or not has_stop):
            return before, node
    return None


def served_alternatives(graph: Graph, routes: Sequence[Sequence[int]]) -> list[tuple[int, ...]]:
    """For each request that the routes serve, the first alternative that is whole and in order."""
    all_trips = (trip for route in routes for trip in trips(graph, route))
    place = {
        node: (n, index) for n, trip in enumerate(all_trips) for index, node in enumerate(trip)
    }

    def is_served(alternative: tuple[int, ...]) -> bool:
        first, last = place.get(alternative[0]), place.get(alternative[-1])
        return bool(first and last and first[0] == last[0] and first <= last)

    found = (next(filter(is_served, one.alternatives), ()) for one in graph.request_set.requests)
    return list(filter(None, found))


def are_whole(graph: Graph, routes: Sequence[Sequence[int]]) -> bool:
    """Whether each stop on the routes belongs to the one alternative that serves its request."""
    if any(idle_trip(graph, *pair) for pair in zip(graph.vehicles, routes, strict=True)):
        return False
    stops = sum(node <= graph.size for route in routes for node in route)
    return stops == sum(map(len, served_alternatives(graph, routes)))


def unserved(graph: Graph, routes: Sequence[Sequence[int]]) -> list[Request]:
    """The requests that have no stop on the routes."""
    served = set(itertools.chain.from_iterable(routes))
    return [request for request in graph.request_set.requests if served.isdisjoint(request.nodes)]
