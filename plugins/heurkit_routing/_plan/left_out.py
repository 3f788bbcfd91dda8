"""Why a stop was left out: by a proof where there is one, and else by what the plan shows."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from heurkit_routing._evaluation.tour import Tour
from heurkit_routing._graph.graph import Graph, Visit
from heurkit_routing._model.faults import some
from heurkit_routing._plan.proofs import Proofs
from heurkit_routing._reference.labels import total_load

Loader: TypeAlias = Callable[[Sequence[Sequence[int]]], Tour]
"""Makes the solution of some routes, without the stops that would be infeasible."""

_MOST_GAPS = 100
_UNKNOWN = "no place was found for it; a longer search might find one"


def reasons(graph: Graph, routes: list[list[Visit]], loaded: Loader) -> dict[int, tuple[str, bool]]:
    """For each stop that has no visit: why, and whether that is proved."""
    served = {visit.node for visits in routes for visit in visits}
    if len(served) == graph.size:
        return {}
    prover = Proofs(graph)
    proofs = {node: prover.of(node) for node in range(1, graph.size + 1) if node not in served}
    unproved = [node for node, proof in proofs.items() if not proof]
    explanations = _lack_of_room(graph, routes, unproved)
    explanations |= _displacements(graph, routes, unproved, loaded)
    return {
        node: (proof or explanations.get(node, _UNKNOWN), bool(proof))
        for node, proof in proofs.items()
    }


def _lack_of_room(graph: Graph, routes: list[list[Visit]], left_out: list[int]) -> dict[int, str]:
    """The stops that no vehicle has the capacity to add, at any position."""
    loads = []
    for vehicle, visits in zip(graph.vehicles, routes, strict=True):
        stops = [graph.nodes[visit.node] for visit in visits]
        if len(stops) + 1 <= vehicle.max_stops:
            sums = (
                total_load(stop.demand for stop in stops),
                total_load(stop.pickup for stop in stops),
            )
            loads.append((vehicle, *sums))

    def has_room(node: int) -> bool:
        stop = graph.nodes[node]
        return any(
            vehicle.is_skilled_for(stop)
            and vehicle.carries(total_load([delivered, stop.demand]))
            and vehicle.carries(total_load([picked, stop.pickup]))
            for vehicle, delivered, picked in loads
        )

    who = "each vehicle that could take it" if routes[1:] else "the vehicle"
    return {node: f"{who} is full" for node in left_out if not has_room(node)}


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
