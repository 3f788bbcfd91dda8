"""One route rule's labels in one chain."""

import math
from typing import Any

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.rules.label_tables import LabelTable, label_table
from heurkit_routing._graph.rule import RouteRule, RuleLabel

_NOWHERE = -1


@kernel(checked=False)
def finite(price: float) -> float:
    """A route's price as the base of a delta. A forbidden route may yet be mended, at any price."""
    return price if price < math.inf else 0.0


class RuleLabels(State):
    """The label of the prefix up to each node, and of the suffix from it, computed lazily.

    For a rule that is per trip, they reach only as far as the trip. A reload's prefix is that of
    the trip that it begins, and its suffix that of the trip that it ends.

    Most routes are asked about one insertion, and then get it. So the first insertion that is
    priced on a changed route takes one fold, and only a second computes the route's labels.
    """

    rule: Any
    legs: FleetLegs
    prefixes: LabelTable
    suffixes: LabelTable
    last_inner: int
    """Each node above this begins and ends a label."""
    prices: Values
    """By vehicle: the route's price, or NaN if it is not known. `saved_prices` are committed."""
    saved_prices: Values
    has_labels: Values
    tried_node: Values
    """By vehicle: the node whose insertion was folded since the route last changed, or 0."""
    tried_after: Values
    tried_price: Values
    """By vehicle: the node before that one, and the route's price with it."""
    has_charged: bool
    """Whether any price so far was finite and above 0. Until then, old prices are taken for 0."""

    def __init__(self, rule: RouteRule, legs: FleetLegs) -> None:
        self.rule, self.legs, graph = rule, legs, legs.network.graph
        width = len(rule.visit(0, 0))
        self.prefixes, self.suffixes = (label_table(len(graph.nodes), width) for _ in range(2))
        self.last_inner = graph.size if rule.is_per_trip else graph.visit_count
        count = len(graph.vehicles)
        self.prices, self.saved_prices, self.tried_price = np.full((3, count), math.nan)
        self.has_labels = np.zeros(count, dtype=bool)
        self.tried_node, self.tried_after = np.zeros((2, count), dtype=np.uint32)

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
        price = float(self.rule.price(int(vehicle), label))
        if 0 < price < math.inf:
            self.has_charged = True
        return price

    # Changes of a route.

    @kernel(checked=False)
    def invalidate(self, vehicle: int) -> None:
        self.prices[vehicle] = math.nan
        self.has_labels[vehicle], self.tried_node[vehicle] = False, 0

    @kernel(checked=False)
    def insert(self, vehicle: int, node: int, after: int) -> None:
        was_tried = (self.tried_node[vehicle] == node) & (self.tried_after[vehicle] == after)
        self.invalidate(vehicle)
        self.prices[vehicle] = self.tried_price[vehicle] if was_tried else math.nan

    @kernel(checked=False)
    def commit(self, vehicle: int) -> float:
        self.saved_prices[vehicle] = price = self.route_price(vehicle)
        return price

    @kernel(checked=False)
    def undo(self, vehicle: int) -> None:
        self.invalidate(vehicle)
        self.prices[vehicle] = self.saved_prices[vehicle]

    # Prices and labels.

    @kernel(checked=False)
    def route_price(self, vehicle: int) -> float:
        if math.isnan(self.prices[vehicle]):
            is_empty = self.legs.is_empty(vehicle)
            self.prices[vehicle] = 0.0 if is_empty else self.fold(vehicle, 0, _NOWHERE)
        return float(self.prices[vehicle])

    @kernel(checked=False, inline=False)
    def fold(self, vehicle: int, added: int, after: int) -> float:
        """The price of a route with `added` behind `after`, which may be `_NOWHERE`."""
        node, end, price = self.legs.start_of(vehicle), self.legs.end_of(vehicle), 0.0
        label, last_on_route = self.visit(vehicle, node), node
        while node != end:
            before = node
            if before == after:
                node = unsigned(added)
            else:
                node = last_on_route = unsigned(self.legs.following[last_on_route])
            label = self.extend(vehicle, label, before, node)
            if node > self.last_inner:
                price, label = price + self.price(vehicle, label), self.visit(vehicle, node)
        return price

    @kernel(checked=False, inline=False)
    def update_labels(self, vehicle: int) -> None:
        legs = self.legs
        start, end = legs.start_of(vehicle), legs.end_of(vehicle)
        node, label = start, self.visit(vehicle, start)
        while node != end:
            self.prefixes.put(node, label)
            before, node = node, unsigned(legs.following[node])
            own = self.visit(vehicle, node)
            label = own if node > self.last_inner else self.join(vehicle, label, own, before, node)
        while node != start:
            self.suffixes.put(node, label)
            after, node = node, unsigned(legs.preceding[node])
            own = self.visit(vehicle, node)
            label = own if node > self.last_inner else self.join(vehicle, own, label, node, after)
        self.has_labels[vehicle] = True

    @kernel(checked=False)
    def price_with_suffix(self, vehicle: int, label: RuleLabel, last: int, first: int) -> float:
        return self.price(vehicle, self.join(vehicle, label, self.suffixes.get(first), last, first))

    @kernel(checked=False, inline=False)
    def insertion_price(self, node: int, after: int) -> float:
        vehicle, following = self.legs.vehicle(after), unsigned(self.legs.following[after])
        if not (self.has_labels[vehicle] or self.tried_node[vehicle]):
            self.tried_node[vehicle], self.tried_after[vehicle] = node, after
            self.tried_price[vehicle] = price = self.fold(vehicle, node, after)
            return price - finite(self.route_price(vehicle)) if self.has_charged else price
        if not self.has_labels[vehicle]:
            self.update_labels(vehicle)
        prefix = self.prefixes.get(after)
        label = self.extend(vehicle, prefix, after, node)
        price = self.price_with_suffix(vehicle, label, node, following)
        if self.has_charged and not self.legs.is_empty(vehicle):
            price -= finite(self.price_with_suffix(vehicle, prefix, after, following))
        return price

    @kernel(checked=False, inline=False)
    def allows_path(self, path: Values) -> bool:
        vehicle, before = self.legs.vehicle(path[0]), unsigned(path[0])
        if not self.has_labels[vehicle]:
            self.update_labels(vehicle)
        label = self.prefixes.get(before)
        for node in path[1:-1]:
            label, before = self.extend(vehicle, label, before, node), unsigned(node)
            if node > self.last_inner:
                if self.price(vehicle, label) == math.inf:
                    return False
                label = self.visit(vehicle, node)
        return self.price_with_suffix(vehicle, label, before, unsigned(path[-1])) < math.inf
