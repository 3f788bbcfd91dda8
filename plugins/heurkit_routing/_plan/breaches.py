"""The rules that keep a request out of the places where a plan has time for it, in their words."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from heurkit_routing._evaluation.layouts.multi_route import MultiRoute
from heurkit_routing._evaluation.tour import Tour
from heurkit_routing._graph.requests import Request
from heurkit_routing._reference.folds import Fold, fold_route

Loader: TypeAlias = Callable[[Sequence[Sequence[int]]], Tour]
"""Makes the solution of some routes, without the stops that would be infeasible."""

_MOST_PLACES = 30_000
"""The positions that are tried for all requests together, since that is done in Python."""
_PLACES_PER_ROUTE = 3
_MOST_TOLD = 2


def breaches(
    requests: Sequence[Request], routes: list[list[int]], loaded: Loader, explained: Collection[int]
) -> Iterator[tuple[Request, str, bool]]:
    """Each request that rules keep out, their reasons, and whether a plugin's rule is among them.

    A request with an `explained` stop is looked at only if there are such rules.
    """
    layout = loaded(routes).layout
    if not isinstance(layout, MultiRoute):
        return
    network, tried = layout.legs.network, 0
    for request in requests:
        if tried < _MOST_PLACES and (network.listed_rules or request.nodes[0] not in explained):
            tried += sum(len(route) + 1 for route in routes)
            if folds := _breaking_folds(layout, routes, request.alternatives[0]):
                own = [one for one in folds if one.rule.kind in network.listed_rules]
                by_kind = {one.rule.kind: one for one in reversed([*own, *folds])}
                told = [fold.explanation() for fold in reversed(by_kind.values())][:_MOST_TOLD]
                yield (
                    request,
                    f"where there is time for it, {' or '.join(map(str, told))}",
                    bool(own),
                )


def _breaking_folds(
    layout: MultiRoute, routes: list[list[int]], added: Sequence[int]
) -> list[Fold]:
    """The breaches of a few places on each route that are on time. None if any place has none."""
    graph, found = layout.legs.network.graph, list[Fold]()
    for index in layout.usage.candidates().tolist():
        vehicle, route, places = graph.vehicles[index], routes[index], 0
        for position, (before, node) in enumerate(vehicle.legs(route)):
            if layout.times.allows_path(np.array([before, *added, node])):
                changed = [*route[:position], *added, *route[position:]]
                folds = (fold_route(rule, graph, vehicle, changed) for rule in graph.rules)
                if not (broken := [fold for fold in folds if fold.breach]):
                    return []
                found, places = found + broken, places + 1
                if places == _PLACES_PER_ROUTE:
                    break
    return found
