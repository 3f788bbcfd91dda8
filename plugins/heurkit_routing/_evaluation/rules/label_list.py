"""The labels of all rules, as a linked list with an entry for each family of rules.

The list compiles to a row of loops. So the size of a family, such as the number of dimensions of
the loads, is only data, and needs no code of its own.
"""

import math
from collections.abc import Sequence

from heurkit import State, StateList, Values, kernel
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.rules.rule_labels import RuleLabels
from heurkit_routing._graph.rule import RuleFamily


class NoLabels(State):
    """The end of the list."""

    @kernel(checked=False)
    def route_price(self, vehicle: int) -> float:
        """The price of a route with the staged edits. That of an empty one is 0."""
        return 0.0

    @kernel(checked=False)
    def insertion_price(self, node: int, after: int) -> float:
        """What a stop behind `after` adds to the price."""
        return 0.0

    @kernel(checked=False)
    def allows_path(self, path: Values) -> bool:
        return True

    @kernel(checked=False)
    def invalidate(self, vehicle: int) -> None:
        """Follow any change of a route."""

    @kernel(checked=False)
    def insert(self, vehicle: int, node: int, after: int) -> None:
        """Follow the insertion of one node."""

    @kernel(checked=False)
    def commit(self, vehicle: int) -> float:
        """Accept a changed route, and return its price."""
        return 0.0

    @kernel(checked=False)
    def undo(self, vehicle: int) -> None:
        """Go back to a route as it was committed."""


class LabelList(NoLabels):
    family: StateList
    rest: NoLabels

    @kernel(checked=False)
    def route_price(self, vehicle: int) -> float:
        price = 0.0
        for index in range(self.family.count()):
            price += self.family.at(index).route_price(vehicle)
        return price + self.rest.route_price(vehicle)

    @kernel(checked=False)
    def insertion_price(self, node: int, after: int) -> float:
        price = 0.0
        for index in range(self.family.count()):
            price += self.family.at(index).insertion_price(node, after)
        return price if price == math.inf else price + self.rest.insertion_price(node, after)

    @kernel(checked=False)
    def allows_path(self, path: Values) -> bool:
        for index in range(self.family.count()):
            if not self.family.at(index).allows_path(path):
                return False
        return self.rest.allows_path(path)

    @kernel(checked=False)
    def invalidate(self, vehicle: int) -> None:
        for index in range(self.family.count()):
            self.family.at(index).invalidate(vehicle)
        self.rest.invalidate(vehicle)

    @kernel(checked=False)
    def insert(self, vehicle: int, node: int, after: int) -> None:
        for index in range(self.family.count()):
            self.family.at(index).insert(vehicle, node, after)
        self.rest.insert(vehicle, node, after)

    @kernel(checked=False)
    def commit(self, vehicle: int) -> float:
        price = 0.0
        for index in range(self.family.count()):
            price += self.family.at(index).commit(vehicle)
        return price + self.rest.commit(vehicle)

    @kernel(checked=False)
    def undo(self, vehicle: int) -> None:
        for index in range(self.family.count()):
            self.family.at(index).undo(vehicle)
        self.rest.undo(vehicle)


def label_list(families: Sequence[RuleFamily], legs: FleetLegs) -> NoLabels:
    head = NoLabels()
    for example, members in reversed(families):
        labels = [RuleLabels(rule, legs) for rule in members]
        family = StateList(labels[0] if labels else RuleLabels(example, legs), labels)
        head = LabelList(family=family, rest=head)
    return head
