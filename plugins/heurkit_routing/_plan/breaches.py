"""The rules that keep a request out of the places where a plan has time for it, in their words."""

import itertools
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from heurkit_routing._evaluation.layouts.multi_route import MultiRoute
from heurkit_routing._evaluation.tour import Tour
from heurkit_routing._graph.graph import Graph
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
) -> Iterator[tuple[Sequence[int], str, bool]]:
    """The stops of each alternative that rules keep out, why, and whether a plugin's rule does.

    An `explained` stop is looked at only if there are such rules.
    """
    layout = loaded(routes).layout
    if not isinstance(layout, MultiRoute):
        return
    plugins, tried = {one.rule.kind for one in layout.legs.network.listed_rules}, 0
    for nodes in (own for request in requests for own in request.alternatives):
        if tried < _MOST_PLACES and (plugins or nodes[0] not in explained):
            tried += sum(len(route) + 1 for route in routes)
            alone = _breaches_alone(layout, nodes)
            if causes := _causes(alone or _breaches_in_plan(layout, routes, nodes), plugins):
                where = "even on a route of its own" if alone else "where there is time for it"
                text = ", or else ".join(str(fold.explanation()) for fold in causes)
                yield nodes, f"{where}, {text}", causes[0].rule.kind in plugins


def _causes(places: list[list[Fold]], plugins: Collection[str]) -> list[Fold]:
    """One breach of a rule that is broken at every place, or else of a few. Plugins come first."""
    first: dict[str, Fold] = {}
    for fold in itertools.chain.from_iterable(places):
        first.setdefault(fold.rule.kind, fold)
    kinds = sorted(first, key=lambda kind: kind not in plugins)
    everywhere = [k for k in kinds if all(any(x.rule.kind == k for x in own) for own in places)]
    return [first[kind] for kind in everywhere[:1] or kinds[:_MOST_TOLD]]


def _breaches_alone(layout: MultiRoute, added: Sequence[int]) -> list[list[Fold]]:
    """By vehicle, the breaches of a route of just some stops. Empty if any vehicle has none."""
    graph = layout.legs.network.graph
    found = [
        _breaches_of_route(graph, index, added) for index in layout.usage.candidates().tolist()
    ]
    return found if all(found) else []


def _breaches_in_plan(
    layout: MultiRoute, routes: list[list[int]], added: Sequence[int]
) -> list[list[Fold]]:
    """The breaches of a few places on each route that are on time. Empty if any place has none."""
    graph, found = layout.legs.network.graph, list[list[Fold]]()
    for index in layout.usage.candidates().tolist():
        route = routes[index]
        on_time = (
            position
            for position, (before, node) in enumerate(graph.vehicles[index].legs(route))
            if layout.times.allows_path(np.array([before, *added, node]))
        )
        for position in itertools.islice(on_time, _PLACES_PER_ROUTE):
            found.append(
                _breaches_of_route(graph, index, [*route[:position], *added, *route[position:]])
            )
            if not found[-1]:
                return []
    return found


def _breaches_of_route(graph: Graph, vehicle: int, route: Sequence[int]) -> list[Fold]:
    folds = (fold_route(rule, graph, graph.vehicles[vehicle], route) for rule in graph.rules)
    return [fold for fold in folds if fold.breach]
