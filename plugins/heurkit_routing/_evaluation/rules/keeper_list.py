"""The keepers of all rules, as a linked list with an entry for each class of rule.

The list compiles to a row of loops. So the number of a class's rules, such as one for each
dimension of the loads, is only data, and needs no code of its own.
"""

import math
from collections.abc import Sequence

from heurkit import State, StateList, Values, kernel
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.rules.keepers import keeper_of
from heurkit_routing._graph.rule import RuleFamily


class NoKeepers(State):
    """The end of the list. Its methods are those of a `Keeper`."""

    @kernel(checked=False)
    def route_price(self, vehicle: int) -> float:
        return 0.0

    @kernel(checked=False)
    def admits(self, vehicle: int, node: int) -> bool:
        return True

    @kernel(checked=False)
    def insertion_price(self, node: int, after: int) -> float:
        return 0.0

    @kernel(checked=False)
    def allows_path(self, path: Values) -> bool:
        return True

    @kernel(checked=False)
    def insert(self, vehicle: int, node: int) -> None:
        pass

    @kernel(checked=False)
    def recompute(self, vehicle: int) -> bool:
        return True

    @kernel(checked=False)
    def commit(self, vehicle: int) -> None:
        pass

    @kernel(checked=False)
    def undo(self, vehicle: int) -> None:
        pass


class KeeperList(NoKeepers):
    keepers: StateList
    rest: NoKeepers

    @kernel(checked=False)
    def route_price(self, vehicle: int) -> float:
        price = 0.0
        for index in range(self.keepers.count()):
            price += self.keepers.at(index).route_price(vehicle)
        return price + self.rest.route_price(vehicle)

    @kernel(checked=False)
    def admits(self, vehicle: int, node: int) -> bool:
        for index in range(self.keepers.count()):
            if not self.keepers.at(index).admits(vehicle, node):
                return False
        return self.rest.admits(vehicle, node)

    @kernel(checked=False)
    def insertion_price(self, node: int, after: int) -> float:
        price = 0.0
        for index in range(self.keepers.count()):
            price += self.keepers.at(index).insertion_price(node, after)
        return price if price == math.inf else price + self.rest.insertion_price(node, after)

    @kernel(checked=False)
    def allows_path(self, path: Values) -> bool:
        for index in range(self.keepers.count()):
            if not self.keepers.at(index).allows_path(path):
                return False
        return self.rest.allows_path(path)

    @kernel(checked=False)
    def insert(self, vehicle: int, node: int) -> None:
        for index in range(self.keepers.count()):
            self.keepers.at(index).insert(vehicle, node)
        self.rest.insert(vehicle, node)

    @kernel(checked=False)
    def recompute(self, vehicle: int) -> bool:
        may_be_allowed = self.rest.recompute(vehicle)
        for index in range(self.keepers.count()):
            may_be_allowed &= self.keepers.at(index).recompute(vehicle)
        return may_be_allowed

    @kernel(checked=False)
    def commit(self, vehicle: int) -> None:
        for index in range(self.keepers.count()):
            self.keepers.at(index).commit(vehicle)
        self.rest.commit(vehicle)

    @kernel(checked=False)
    def undo(self, vehicle: int) -> None:
        for index in range(self.keepers.count()):
            self.keepers.at(index).undo(vehicle)
        self.rest.undo(vehicle)


def keeper_list(families: Sequence[RuleFamily], legs: FleetLegs) -> NoKeepers:
    head = NoKeepers()
    for example, members in reversed(families):
        keepers = [keeper_of(rule, legs) for rule in members]
        listed = StateList(keepers[0] if keepers else keeper_of(example, legs), keepers)
        head = KeeperList(keepers=listed, rest=head)
    return head
