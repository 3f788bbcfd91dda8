"""The tour's one interface to the route rules."""

import math

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.change_log import ChangeLog
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.rules.keeper_list import NoKeepers, keeper_list
from heurkit_routing._evaluation.rules.keepers import Keeper, finite, keeper_of


class Rules(State):
    """The interface. Its own answers are for a route without rules, and compile to nothing."""

    @kernel(checked=False)
    def admits(self, vehicle: int, node: int) -> bool:
        """False if a stop is known, in constant time, to fit nowhere on a route."""
        return True

    @kernel(checked=False)
    def insertion_price(self, node: int, after: int) -> float:
        """What a stop behind `after` adds to the price, or infinity if a rule forbids it."""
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
        """A lower bound on that, even if more stops are inserted."""
        return 0.0

    @kernel(checked=False)
    def max_increase(self) -> float:
        """An estimate of the most that an insertion adds to the price."""
        return 0.0

    @kernel(checked=False)
    def insert(self, vehicle: int, node: int) -> None:
        """Follow the insertion of one node."""

    @kernel(checked=False)
    def recompute(self, vehicle: int) -> bool:
        """Follow any change of a route. Return False if that is known to be forbidden."""
        return True

    @kernel(checked=False)
    def commit(self, vehicle: int) -> None:
        """Accept a changed route."""

    @kernel(checked=False)
    def undo(self, vehicle: int) -> None:
        """Go back to a route as it was committed."""


class RouteRules(Rules):
    """The rules of a fleet. The first is kept apart, since it filters the positions near a stop."""

    first: Keeper
    rest: NoKeepers
    changes: ChangeLog
    prices: Values
    """By vehicle: the price of its committed route."""
    priced_count: int
    """The committed routes whose price is not 0."""
    highest_price: float
    """Of any insertion so far that was allowed."""

    def __init__(self, legs: FleetLegs, changes: ChangeLog) -> None:
        first, *rest = legs.network.rule_families
        self.first, self.rest = keeper_of(first.example, legs), keeper_list(rest, legs)
        self.changes, self.prices = changes, np.zeros(len(changes.revisions))

    @kernel(checked=False)
    def admits(self, vehicle: int, node: int) -> bool:
        return self.first.admits(vehicle, node) and self.rest.admits(vehicle, node)

    @kernel(checked=False)
    def insertion_price(self, node: int, after: int) -> float:
        """The caller has asked `admits`, which settles the first rule, since that only forbids."""
        price = self.rest.insertion_price(node, after)
        self.note_price(price)
        return price

    @kernel(checked=False)
    def note_price(self, price: float) -> None:
        if 0 < price < math.inf:
            self.highest_price = max(self.highest_price, price)

    @kernel(checked=False, inline=False)
    def allows_path(self, path: Values) -> bool:
        """Whether the rules allow the nodes of a `Path`."""
        return self.first.allows_path(path) and self.rest.allows_path(path)

    @kernel(checked=False, inline=False)
    def route_price(self, vehicle: int) -> float:
        return self.first.route_price(vehicle) + self.rest.route_price(vehicle)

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
    def insert(self, vehicle: int, node: int) -> None:
        self.first.insert(vehicle, node)
        self.rest.insert(vehicle, node)

    @kernel(checked=False, inline=False)
    def recompute(self, vehicle: int) -> bool:
        return self.first.recompute(vehicle) & self.rest.recompute(vehicle)

    @kernel(checked=False)
    def commit(self, vehicle: int) -> None:
        self.first.commit(vehicle)
        self.rest.commit(vehicle)
        price = self.route_price(vehicle)
        self.priced_count += int(price != 0) - int(self.prices[vehicle] != 0)
        self.prices[vehicle] = price

    @kernel(checked=False)
    def undo(self, vehicle: int) -> None:
        self.first.undo(vehicle)
        self.rest.undo(vehicle)
