"""Routes as the values of a giant tour, and back."""

from collections.abc import Iterator, Sequence

import numpy as np

from heurkit import Values
from heurkit_routing._graph.graph import Graph
from heurkit_routing._model.stop import Stop


def decode(values: Values, graph: Graph) -> list[list[int]]:
    """The stops and reloads of each vehicle."""
    size = graph.visit_count
    depots = np.flatnonzero((values == 0) | (values > size)).reshape(-1, 2)
    return [values[start + 1 : end].tolist() for start, end in depots]


def encode(routes: Sequence[Sequence[int]], graph: Graph) -> Values:
    """Each vehicle's start, stops and end in turn, and then the stops that are left out."""
    order, size = [0], graph.visit_count
    for number, route in enumerate(routes):
        order += [*route, size + 1 + 2 * number, size + 2 + 2 * number]
    return np.array([*order[:-1], *sorted(set(range(1, size + 1)) - set(order))], dtype=np.int32)


def with_reload_nodes(routes: Sequence[Sequence[int | Stop]], graph: Graph) -> list[list[int]]:
    """Routes in which a node of the pool replaces each depot at which its vehicle reloads."""
    spare = dict(graph.facilities)

    def nodes_of(vehicle: int, route: Sequence[int | Stop]) -> Iterator[int]:
        for entry in route:
            if not isinstance(entry, Stop):
                yield entry
                continue
            own = [one for one in graph.request_set.reloads.get(vehicle, ()) if one.place == entry]
            if node := next((node for node in spare if spare[node] in own), None):
                del spare[node]
                yield node

    return [list(nodes_of(vehicle, route)) for vehicle, route in enumerate(routes)]
