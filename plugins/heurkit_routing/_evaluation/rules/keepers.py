"""The keepers of one route rule's labels, which own their staleness and their undo."""

import abc
import math
from typing import Any

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.rules.label_tables import LabelTable, label_table
from heurkit_routing._graph.rule import Label, RouteRule


@kernel(checked=False)
def finite(price: float) -> float:
    """A route's price as the base of a delta. A forbidden route may yet be mended, at any price."""
    return price if price < math.inf else 0.0


class Keeper(State, abc.ABC):
    """One rule's labels in one chain. It hands the rule Python's own numbers."""

    rule: Any
    legs: FleetLegs
    labels: LabelTable

    @kernel(checked=False)
    def visit(self, vehicle: int, node: int) -> Label:
        return self.labels.floats(self.rule.visit(int(vehicle), int(node)))

    @kernel(checked=False)
    def join(self, vehicle: int, a: Label, b: Label, last: int, first: int) -> Label:
        return self.labels.floats(self.rule.join(int(vehicle), a, b, int(last), int(first)))

    @kernel(checked=False)
    def extend(self, vehicle: int, label: Label, last: int, node: int) -> Label:
        return self.join(vehicle, label, self.visit(vehicle, node), last, node)

    @kernel(checked=False)
    def price(self, vehicle: int, label: Label) -> float:
        return float(self.rule.price(int(vehicle), label))

    @abc.abstractmethod
    def route_price(self, vehicle: int) -> float:
        """The price of a route with the staged edits. That of an empty one is 0."""

    @kernel(checked=False)
    def admits(self, vehicle: int, node: int) -> bool:
        """False if a stop is known, in constant time, to fit nowhere on a route."""
        return True

    @abc.abstractmethod
    def insertion_price(self, node: int, after: int) -> float:
        """What a stop behind `after` adds to the price."""

    @abc.abstractmethod
    def allows_path(self, path: Values) -> bool:
        """Whether the rule allows the nodes of a `Path`."""

    @abc.abstractmethod
    def insert(self, vehicle: int, node: int) -> None:
        """Follow the insertion of one node."""

    @abc.abstractmethod
    def recompute(self, vehicle: int) -> bool:
        """Follow any change of a route. Return False if that is known to be forbidden."""

    @kernel(checked=False)
    def commit(self, vehicle: int) -> None:
        """Accept a changed route."""

    @abc.abstractmethod
    def undo(self, vehicle: int) -> None:
        """Go back to a route as it was committed."""


class RouteLabels(Keeper):
    """For a rule that is free of the order: `labels` has one for each whole route."""

    saved: LabelTable

    def __init__(self, rule: RouteRule, legs: FleetLegs, width: int) -> None:
        self.rule, self.legs, vehicles = rule, legs, legs.network.graph.vehicles
        self.labels, self.saved = (label_table(len(vehicles), width) for _ in range(2))
        for index, start, end in ((one.index, one.start_node, one.end_node) for one in vehicles):
            self.labels.put(index, self.extend(index, self.visit(index, start), start, end))
        self.saved.rows[:] = self.labels.rows

    @kernel(checked=False)
    def route_price(self, vehicle: int) -> float:
        return 0.0 if self.legs.is_empty(vehicle) else self.price(vehicle, self.labels.get(vehicle))

    @kernel(checked=False)
    def label_with(self, vehicle: int, node: int) -> Label:
        return self.extend(vehicle, self.labels.get(vehicle), self.legs.end_of(vehicle), node)

    @kernel(checked=False)
    def admits(self, vehicle: int, node: int) -> bool:
        return self.price(vehicle, self.label_with(vehicle, node)) < math.inf

    @kernel(checked=False)
    def insertion_price(self, node: int, after: int) -> float:
        vehicle = self.legs.vehicle(after)
        price = self.price(vehicle, self.label_with(vehicle, node))
        return price - finite(self.route_price(vehicle))

    @kernel(checked=False)
    def fold(self, vehicle: int, label: Label, node: int, last: int) -> Label:
        """Extend a label that ends at `node` along the route, as far as `last`."""
        node = unsigned(node)
        while node != last:
            before, node = node, unsigned(self.legs.following[node])
            label = self.extend(vehicle, label, before, node)
        return label

    @kernel(checked=False, inline=False)
    def allows_path(self, path: Values) -> bool:
        vehicle, before = self.legs.vehicle(path[0]), unsigned(path[0])
        start, end = self.legs.start_of(vehicle), self.legs.end_of(vehicle)
        label = self.fold(vehicle, self.visit(vehicle, start), start, before)
        for node in path[1:]:
            label, before = self.extend(vehicle, label, before, node), unsigned(node)
        return self.price(vehicle, self.fold(vehicle, label, before, end)) < math.inf

    @kernel(checked=False)
    def insert(self, vehicle: int, node: int) -> None:
        self.labels.put(vehicle, self.label_with(vehicle, node))

    @kernel(checked=False, inline=False)
    def recompute(self, vehicle: int) -> bool:
        start, end = self.legs.start_of(vehicle), self.legs.end_of(vehicle)
        self.labels.put(vehicle, self.fold(vehicle, self.visit(vehicle, start), start, end))
        return self.route_price(vehicle) < math.inf

    @kernel(checked=False)
    def commit(self, vehicle: int) -> None:
        self.saved.put(vehicle, self.labels.get(vehicle))

    @kernel(checked=False)
    def undo(self, vehicle: int) -> None:
        self.labels.put(vehicle, self.saved.get(vehicle))


class PrefixLabels(Keeper):
    """`labels` has the prefix up to each node, and `suffixes` the rest. Both are computed lazily.

    For a rule that is per trip, they reach only as far as the trip. A reload's prefix is that of
    the trip that it begins, and its suffix that of the trip that it ends.
    """

    suffixes: LabelTable
    last_inner: int
    """Each node above this begins and ends a label."""
    prices: Values
    """By vehicle: the route's price, or NaN while its prefixes are stale."""
    has_suffixes: Values

    def __init__(self, rule: RouteRule, legs: FleetLegs, width: int) -> None:
        self.rule, self.legs, graph = rule, legs, legs.network.graph
        self.labels, self.suffixes = (label_table(len(graph.nodes), width) for _ in range(2))
        self.last_inner = graph.size if rule.is_per_trip else graph.visit_count
        self.prices = np.full(len(graph.vehicles), math.nan)
        self.has_suffixes = np.zeros(len(graph.vehicles), dtype=bool)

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
            self.labels.put(node, label)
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
    def price_with_suffix(self, vehicle: int, label: Label, last: int, first: int) -> float:
        return self.price(vehicle, self.join(vehicle, label, self.suffixes.get(first), last, first))

    @kernel(checked=False, inline=False)
    def insertion_price(self, node: int, after: int) -> float:
        vehicle, following = self.legs.vehicle(after), unsigned(self.legs.following[after])
        has_price, prefix = self.update(vehicle) > 0, self.labels.get(after)
        label = self.extend(vehicle, prefix, after, node)
        price = self.price_with_suffix(vehicle, label, node, following)
        if has_price:
            price -= finite(self.price_with_suffix(vehicle, prefix, after, following))
        return price

    @kernel(checked=False, inline=False)
    def allows_path(self, path: Values) -> bool:
        vehicle, before = self.legs.vehicle(path[0]), unsigned(path[0])
        self.update(vehicle)
        label = self.labels.get(before)
        for node in path[1:-1]:
            label, before = self.extend(vehicle, label, before, node), unsigned(node)
            if node > self.last_inner:
                if self.price(vehicle, label) == math.inf:
                    return False
                label = self.visit(vehicle, node)
        return self.price_with_suffix(vehicle, label, before, unsigned(path[-1])) < math.inf

    @kernel(checked=False)
    def insert(self, vehicle: int, node: int) -> None:
        self.recompute(vehicle)

    @kernel(checked=False)
    def recompute(self, vehicle: int) -> bool:
        self.prices[vehicle], self.has_suffixes[vehicle] = math.nan, False
        return True

    @kernel(checked=False)
    def undo(self, vehicle: int) -> None:
        self.recompute(vehicle)


def keeper_of(rule: RouteRule, legs: FleetLegs) -> Keeper:
    has_trips = rule.is_per_trip and bool(legs.network.graph.facilities)
    keeper = RouteLabels if rule.is_order_free and not has_trips else PrefixLabels
    return keeper(rule, legs, len(rule.visit(0, 0)))
