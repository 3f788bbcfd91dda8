"""The load on board along a route."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from heurkit import Values
from heurkit_routing._graph.graph import Graph
from heurkit_routing._model.load_units import LoadUnits


def route_loads(
    graph: Graph, route: Sequence[int], units: LoadUnits
) -> tuple[dict[str, Any], list[list[float]]]:
    """A route's `load` in the result, and what is on board after each of its stops and reloads."""
    reloads = [index for index, node in enumerate(route) if node in graph.facilities]
    bounds = itertools.pairwise([-1, *reloads, len(route)])
    trips = [_on_board(graph, route[loading + 1 : end], units) for loading, end in bounds]
    on_board = np.concatenate(trips)
    loads = {
        "delivery": sum(trip[0] for trip in trips),
        "pickup": sum(trip[-1] for trip in trips),
        "peak": on_board.max(axis=0),
    }
    loads |= {"departure": on_board[0]} if reloads else {}
    return {name: np.asarray(load).tolist() for name, load in loads.items()}, on_board[1:].tolist()


def _on_board(graph: Graph, trip: Sequence[int], units: LoadUnits) -> Values:
    """The load when a trip begins, and after each of its stops.

    Each item is added where it is carried and never taken off, so no rounding error stays on board.
    """
    loads, delivery_of = np.zeros((len(trip) + 1, len(units))), graph.request_set.delivery_of
    position = {node: index for index, node in enumerate(trip, 1)}
    from_depot = position.keys() - {delivery_of.get(node) for node in trip}
    for node, index in position.items():
        stop = graph.nodes[node]
        if node in from_depot:
            loads[:index] += units.padded(stop.demand)
        loads[index : position.get(delivery_of.get(node, 0))] += units.padded(stop.pickup)
    return loads
