"""This stop before that one."""

import graphlib

import attrs
import numpy as np

from heurkit import InputError, Values, kernel, setting
from heurkit_routing import Route, RouteConstraint, Tour


@attrs.frozen
class Precedence(RouteConstraint):
    """Serve the first stop of each pair before the second. Each pair out of order is a penalty."""

    kind = "precedence"

    pairs: tuple[tuple[int | str, ...], ...] = setting((), 'As in [["Mill", "Bakery"]].')

    def prepare(self, tour: Tour) -> Values:
        return np.array(self._node_pairs(tour.route), dtype=np.uint32).reshape(-1, 2)

    def _node_pairs(self, route: Route) -> list[list[int]]:
        if odd := [list(pair) for pair in self.pairs if len(pair) != 2]:
            raise InputError(f"each of the pairs is two stops, not {odd[0]}")
        pairs = [[route.node(id) for id in pair] for pair in self.pairs]
        _refuse_circle(pairs, route)
        return pairs

    @kernel
    def score(self, tour: Tour) -> tuple[float, float]:
        """In a fleet the order holds across vehicles too, by when the visits start."""
        return self.score_route(tour.route)

    @kernel
    def score_route(self, route: Route) -> tuple[float, float]:
        broken = 0.0
        for first, second in self.data:
            broken += route.precedes(second, first)
        return 0.0, broken

    @kernel
    def allows_place(self, route: Route, stop: int, after: int) -> bool:
        for first, second in self.data:
            if stop == second and route.precedes(after, first):
                return False
            if stop == first and (second == after or route.precedes(second, after)):
                return False
        return True

    def warnings_on(self, tour: Tour) -> list[str]:
        """A pair is an order in time. Whoever means goods by it would be surprised by a split."""
        ids, vehicle_of = tour.route.ids, dict[int, int | str]()
        for vehicle, name in enumerate(tour.route.vehicle_ids):
            vehicle_of |= dict.fromkeys(tour.route_of(vehicle).stops().tolist(), name)
        served = (pair for pair in self._node_pairs(tour.route) if vehicle_of.keys() >= set(pair))
        if not (split := [(a, b) for a, b in served if vehicle_of[a] != vehicle_of[b]]):
            return []
        first, second = (ids[node] for node in split[0])
        return [
            f"For {len(split)} of the precedence pairs, such as {first!r} and {second!r}, no one "
            "vehicle serves both stops: precedence only orders visits in time. If goods go from "
            "one to the other, make them a shipment, with the columns `shipment` and `type` in a "
            "table, or `shipments` in JSON."
        ]


def _refuse_circle(pairs: list[list[int]], route: Route) -> None:
    order = graphlib.TopologicalSorter[int]()
    for first, second in pairs:
        order.add(second, first)
    try:
        order.prepare()
    except graphlib.CycleError as error:
        circle = " before ".join(repr(route.ids[node]) for node in error.args[1])
        raise InputError(f"the pairs form a circle, which no route can keep: {circle}") from None
