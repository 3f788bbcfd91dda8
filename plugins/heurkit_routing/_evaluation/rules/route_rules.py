"""The tour's one interface to the route rules."""

import math

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.change_log import ChangeLog
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.rules.label_list import NoLabels, label_list
from heurkit_routing._evaluation.rules.route_sums import RouteSums
from heurkit_routing._evaluation.rules.rule_labels import finite


class Rules(State):
    """The interface. Its own answers are for a route without rules, and compile to nothing."""

    @kernel(checked=False)
    def admits(self, vehicle: int, node: int) -> bool:
        """Whether a route could add a stop, by the rules that limit a sum."""
        return True

    @kernel(checked=False)
    def insertion_price(self, node: int, after: int) -> float:
        """What an admitted stop behind `after` adds to the price. Infinity forbids it."""
        return 0.0

    @kernel(checked=False)
    def total_cost(self) -> float:
        """The price of the committed order."""
        return 0.0

    @kernel(checked=False)
    def delta(self) -> float:
        """What the staged move adds to the price, or infinity if a rule forbids it."""
        return 0.0

    @kernel(checked=False)
    def delta_bound(self) -> float:
        """A lower bound on the change in the prices, unless a further insertion lowers one."""
        return 0.0

    @kernel(checked=False)
    def max_increase(self) -> float:
        """An estimate of the most that an insertion adds to the price."""
        return 0.0

    @kernel(checked=False)
    def insert(self, vehicle: int, node: int, after: int) -> None:
        """Follow the insertion of one node."""

    @kernel(checked=False)
    def remove_between(self, vehicle: int, before: int, after: int) -> None:
        """Prepare for the removal of all between two nodes."""

    @kernel(checked=False)
    def commit(self, vehicle: int) -> None:
        """Accept a changed route."""

    @kernel(checked=False)
    def undo(self, vehicle: int) -> None:
        """Go back to a route as it was committed."""


class RouteRules(Rules):
    """The rules of a fleet."""

    sums: RouteSums
    labels: NoLabels
    changes: ChangeLog
    prices: Values
    """By vehicle: the price of its committed route."""
    priced_count: int
    """The committed routes whose price is not 0."""
    highest_price: float
    """Of any insertion so far that was allowed."""

    def __init__(self, legs: FleetLegs, changes: ChangeLog) -> None:
        self.sums = RouteSums([rule.data for rule in legs.network.sum_rules], legs)
        self.labels = label_list(legs.network.rule_families, legs)
        self.changes, self.prices = changes, np.zeros(len(changes.revisions))

    @kernel(checked=False)
    def admits(self, vehicle: int, node: int) -> bool:
        return self.sums.admits(vehicle, node)

    @kernel(checked=False)
    def insertion_price(self, node: int, after: int) -> float:
        price = self.labels.insertion_price(node, after)
        self.note_price(price)
        return price

    @kernel(checked=False)
    def note_price(self, price: float) -> None:
        if 0 < price < math.inf:
            self.highest_price = max(self.highest_price, price)

    @kernel(checked=False, inline=False)
    def allows_path(self, path: Values) -> bool:
        """Whether the rules allow the nodes of a `Splice`."""
        return self.sums.allows_path(path) and self.labels.allows_path(path)

    @kernel(checked=False, inline=False)
    def route_price(self, vehicle: int) -> float:
        return self.labels.route_price(vehicle) if self.sums.is_feasible(vehicle) else math.inf

    @kernel(checked=False)
    def total_cost(self) -> float:
        return float(self.prices.sum()) if self.priced_count else 0.0

    @kernel(checked=False)
    def delta(self) -> float:
        delta = 0.0
        for vehicle in self.changes.routes():
            delta += self.route_price(vehicle) - self.prices[vehicle]
        return float(delta)

    @kernel(checked=False)
    def delta_bound(self) -> float:
        delta = 0.0
        if self.priced_count:
            for vehicle in self.changes.routes():
                delta += finite(self.route_price(vehicle)) - self.prices[vehicle]
        return float(delta)

    @kernel(checked=False)
    def max_increase(self) -> float:
        return self.highest_price

    @kernel(checked=False)
    def insert(self, vehicle: int, node: int, after: int) -> None:
        self.sums.add(vehicle, node)
        self.labels.insert(vehicle, node, after)

    @kernel(checked=False)
    def remove_between(self, vehicle: int, before: int, after: int) -> None:
        self.sums.remove_between(vehicle, before, after)
        self.labels.invalidate(vehicle)

    @kernel(checked=False)
    def recompute(self, vehicle: int) -> bool:
        """Follow any change of a route, and say if it keeps the limits on sums."""
        self.sums.recompute(vehicle)
        self.labels.invalidate(vehicle)
        return self.sums.is_feasible(vehicle)

    @kernel(checked=False)
    def commit(self, vehicle: int) -> None:
        self.sums.commit(vehicle)
        price = self.labels.commit(vehicle)
        self.priced_count += int(price != 0) - int(self.prices[vehicle] != 0)
        self.prices[vehicle] = price

    @kernel(checked=False)
    def undo(self, vehicle: int) -> None:
        self.sums.undo(vehicle)
        self.labels.undo(vehicle)
