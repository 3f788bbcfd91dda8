"""One route rule's labels in one chain."""

import math
from typing import Any

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.rules.label_tables import LabelTable, label_table
from heurkit_routing._graph.rule import RouteRule, RuleLabel


@kernel(checked=False)
def finite(price: float) -> float:
    """A route's price as the base of a delta. A forbidden route may yet be mended, at any price."""
    return price if price < math.inf else 0.0


class RuleLabels(State):
    """The label of the prefix up to each node, and of the suffix from it, computed lazily.

    For a rule that is per trip, they reach only as far as the trip. A reload's prefix is that of
    the trip that it begins, and its suffix that of the trip that it ends.
    """

    rule: Any
    legs: FleetLegs
    prefixes: LabelTable
    suffixes: LabelTable
    last_inner: int
    """Each node above this begins and ends a label."""
    prices: Values
    """By vehicle: the route's price, or NaN while its prefixes are stale."""
    has_suffixes: Values

    def __init__(self, rule: RouteRule, legs: FleetLegs) -> None:
        self.rule, self.legs, graph = rule, legs, legs.network.graph
        width = len(rule.visit(0, 0))
        self.prefixes, self.suffixes = (label_table(len(graph.nodes), width) for _ in range(2))
        self.last_inner = graph.size if rule.is_per_trip else graph.visit_count
        self.prices = np.full(len(graph.vehicles), math.nan)
        self.has_suffixes = np.zeros(len(graph.vehicles), dtype=bool)

    # The rule's kernels, which are given Python's own numbers.

    @kernel(checked=False)
    def visit(self, vehicle: int, node: int) -> RuleLabel:
        return self.prefixes.floats(self.rule.visit(int(vehicle), int(node)))

    @kernel(checked=False)
    def join(self, vehicle: int, a: RuleLabel, b: RuleLabel, last: int, first: int) -> RuleLabel:
        return self.prefixes.floats(self.rule.join(int(vehicle), a, b, int(last), int(first)))

    @kernel(checked=False)
    def extend(self, vehicle: int, label: RuleLabel, last: int, node: int) -> RuleLabel:
        return self.join(vehicle, label, self.visit(vehicle, node), last, node)

    @kernel(checked=False)
    def price(self, vehicle: int, label: RuleLabel) -> float:
        return float(self.rule.price(int(vehicle), label))

    # The labels.

    @kernel(checked=False)
    def invalidate(self, vehicle: int) -> None:
        self.prices[vehicle], self.has_suffixes[vehicle] = math.nan, False

    @kernel(checked=False)
    def route_price(self, vehicle: int) -> float:
        if math.isnan(self.prices[vehicle]):
            self.update_prefixes(vehicle)
        return float(self.prices[vehicle])

    @kernel(checked=False)
    def update(self, vehicle: int) -> float:
        """Compute all labels of a route, and return its price."""
        if not self.has_suffixes[vehicle]:
            self.update_suffixes(vehicle)
        return self.route_price(vehicle)

    @kernel(checked=False, inline=False)
    def update_prefixes(self, vehicle: int) -> None:
        node, end, price = self.legs.start_of(vehicle), self.legs.end_of(vehicle), 0.0
        label = self.visit(vehicle, node)
        while node != end:
            self.prefixes.put(node, label)
            before, node = node, unsigned(self.legs.following[node])
            label = self.extend(vehicle, label, before, node)
            if node > self.last_inner:
                price, label = price + self.price(vehicle, label), self.visit(vehicle, node)
        self.prices[vehicle] = 0.0 if self.legs.is_empty(vehicle) else price

    @kernel(checked=False, inline=False)
    def update_suffixes(self, vehicle: int) -> None:
        node, start = self.legs.end_of(vehicle), self.legs.start_of(vehicle)
        label = self.visit(vehicle, node)
        while node != start:
            self.suffixes.put(node, label)
            after, node = node, unsigned(self.legs.preceding[node])
            own = self.visit(vehicle, node)
            label = own if node > self.last_inner else self.join(vehicle, own, label, node, after)
        self.has_suffixes[vehicle] = True

    @kernel(checked=False)
    def price_with_suffix(self, vehicle: int, label: RuleLabel, last: int, first: int) -> float:
        return self.price(vehicle, self.join(vehicle, label, self.suffixes.get(first), last, first))

    @kernel(checked=False, inline=False)
    def insertion_price(self, node: int, after: int) -> float:
        vehicle, following = self.legs.vehicle(after), unsigned(self.legs.following[after])
        has_price, prefix = self.update(vehicle) > 0, self.prefixes.get(after)
        label = self.extend(vehicle, prefix, after, node)
        price = self.price_with_suffix(vehicle, label, node, following)
        if has_price:
            price -= finite(self.price_with_suffix(vehicle, prefix, after, following))
        return price

    @kernel(checked=False, inline=False)
    def allows_path(self, path: Values) -> bool:
        vehicle, before = self.legs.vehicle(path[0]), unsigned(path[0])
        self.update(vehicle)
        label = self.prefixes.get(before)
        for node in path[1:-1]:
            label, before = self.extend(vehicle, label, before, node), unsigned(node)
            if node > self.last_inner:
                if self.price(vehicle, label) == math.inf:
                    return False
                label = self.visit(vehicle, node)
        return self.price_with_suffix(vehicle, label, before, unsigned(path[-1])) < math.inf
