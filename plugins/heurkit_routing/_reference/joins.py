"""The test that a rule's joins agree with a fold over the route."""

import itertools
import math
import random
from collections.abc import Sequence

from heurkit import PluginError
from heurkit_routing._graph.graph import Graph
from heurkit_routing._graph.rule import RouteRule, RuleLabel
from heurkit_routing._graph.vehicle import GraphVehicle
from heurkit_routing._reference.folds import as_label, blaming

_ROUTES, _MOST_STOPS = 30, 7
_ONE_TRIP_CHANCE = 0.3


def require_associative(rule: RouteRule, graph: Graph) -> None:
    """Cut random routes at each leg, and compare the joined parts with a fold from the left."""
    rng = random.Random(0)
    for count in itertools.islice(itertools.cycle(range(1, _MOST_STOPS + 1)), _ROUTES):
        vehicle = rng.choice(graph.vehicles)
        nodes = _random_part(graph, vehicle, count, rule.is_per_trip, rng)
        with blaming(rule):
            whole, *others = _bracketings(rule, vehicle.index, nodes)
        for cut, label in enumerate(others, 1):
            if not all(map(_agree, whole, label)):
                names = [repr(graph.nodes[node].id) for node in nodes]
                raise PluginError(
                    f"constraint {rule.kind!r} failed: its joins disagree with a fold over the "
                    f"route, so join is not associative.\n  node by node, {' '.join(names)} has "
                    f"the label {whole}\n  but {' '.join(names[:cut])} joined with "
                    f"{' '.join(names[cut:])} has {label}"
                )


def _random_part(
    graph: Graph, vehicle: GraphVehicle, count: int, is_trip: bool, rng: random.Random
) -> list[int]:
    """A route with `count` stops and at times a reload, or one trip of such a route."""
    stops = rng.sample(range(1, graph.size + 1), min(count, graph.size))
    nodes = [vehicle.start_node, *stops, vehicle.end_node]
    reloads = graph.reload_nodes(*graph.request_set.reloads.get(vehicle.index, ()))
    if not reloads or rng.random() < _ONE_TRIP_CHANCE:
        return nodes
    index = rng.randrange(1, len(nodes))
    nodes.insert(index, rng.choice(reloads))
    return rng.choice([nodes[: index + 1], nodes[index:]]) if is_trip else nodes


def _bracketings(rule: RouteRule, vehicle: int, nodes: Sequence[int]) -> list[RuleLabel]:
    """The label of a fold from the left, and then that of each prefix joined with its suffix."""
    first = as_label(rule, rule.visit(vehicle, nodes[0]))
    visits = [as_label(rule, rule.visit(vehicle, node), first) for node in nodes]

    def join(a: RuleLabel, b: RuleLabel, cut: int) -> RuleLabel:
        return as_label(rule, rule.join(vehicle, a, b, nodes[cut - 1], nodes[cut]), first)

    prefixes, suffixes, cuts = [first], [visits[-1]], range(1, len(nodes))
    for cut in cuts:
        prefixes.append(join(prefixes[-1], visits[cut], cut))
    for cut in reversed(cuts):
        suffixes.insert(0, join(visits[cut - 1], suffixes[0], cut))
    return [prefixes[-1], *(join(prefixes[cut - 1], suffixes[cut], cut) for cut in cuts)]


def _agree(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-6)
