"""Edits of one route that are priced exactly by making them, and that can be taken back."""

import math

from heurkit import State, Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.change_log import ChangeLog
from heurkit_routing._evaluation.durations.base import Durations
from heurkit_routing._evaluation.final_schedule import FinalSchedule
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.rules.route_rules import RouteRules
from heurkit_routing._evaluation.rules.rule_labels import finite
from heurkit_routing._evaluation.times.fleet import FleetTimes
from heurkit_routing._evaluation.vehicle_usage import VehicleUsage
from heurkit_routing._model.limits import TOLERANCE


class TrialEdits(State):
    """Unlike the tour's own edits, these may pass through routes that are late.

    An insertion is a list of steps in the order of the route. Each step is a node, and the node
    behind which it goes.
    """

    legs: FleetLegs
    times: FleetTimes
    durations: Durations
    rules: RouteRules
    usage: VehicleUsage
    changes: ChangeLog
    schedule: FinalSchedule

    @kernel(checked=False, inline=False)
    def insert(self, order: Permutation, steps: Values) -> float:
        """Make an insertion, and return its price."""
        first, vehicle = unsigned(steps[0, 1]), self.legs.vehicle(steps[0, 1])
        old, old_rules = self.outlay(order, vehicle), finite(self.rules.route_price(vehicle))
        for node, after in steps:
            self.link(order, unsigned(node), unsigned(after))
        self.update(first, unsigned(self.legs.following[steps[-1, 0]]))
        by_rules = self.rules.route_price(vehicle) - old_rules
        self.rules.note_price(by_rules)
        return self.outlay(order, vehicle) - old + by_rules

    @kernel(checked=False, inline=False)
    def take_back(self, order: Permutation, steps: Values) -> None:
        """Undo the last insertion."""
        last = unsigned(self.legs.following[steps[-1, 0]])
        for node, _ in steps:
            self.unlink(order, unsigned(node))
        self.update(unsigned(steps[0, 1]), last)

    @kernel(checked=False, inline=False)
    def remove_if_no_worse(self, order: Permutation, node: int) -> bool:
        """Remove a node unless that is infeasible or raises the price, and say if it did."""
        legs, vehicle = self.legs, self.legs.vehicle(node)
        before, after = unsigned(legs.preceding[node]), unsigned(legs.following[node])
        old = self.outlay(order, vehicle) + self.rules.route_price(vehicle)
        self.unlink(order, node)
        self.update(before, after)
        if self.outlay(order, vehicle) + self.rules.route_price(vehicle) <= old + TOLERANCE:
            return True
        self.link(order, node, before)
        self.update(before, after)
        return False

    @kernel(checked=False, inline=False)
    def outlay(self, order: Permutation, vehicle: int) -> float:
        """The price of all staged edits in legs, vehicles and time. Infinite if a route is late."""
        if not self.times.is_route_on_time(vehicle):
            return math.inf
        price = self.durations.weighted(order.new_cost - order.cost) + self.usage.delta_bound()
        return price + self.durations.delta()

    @kernel(checked=False)
    def link(self, order: Permutation, node: int, after: int) -> None:
        legs, vehicle = self.legs, self.legs.vehicle(after)
        legs.assign(node, vehicle)
        self.rules.insert(vehicle, node, after)
        order.new_cost += legs.detour(node, after)
        order.join(node, legs.following[after])
        order.join(after, node)
        legs.update_around(node, after)

    @kernel(checked=False)
    def unlink(self, order: Permutation, node: int) -> None:
        legs, before = self.legs, unsigned(self.legs.preceding[node])
        order.new_cost -= legs.cost[before] + legs.cost[node]
        self.rules.remove_between(legs.vehicle(node), before, legs.following[node])
        order.cut(node, node)
        legs.update(before)
        order.new_cost += legs.cost[before]

    @kernel(checked=False, inline=False)
    def update(self, first: int, last: int) -> None:
        """Bring the other parts up to date, after links have changed between two nodes."""
        vehicle = self.legs.vehicle(first)
        self.changes.add(vehicle)
        self.usage.update(vehicle)
        self.durations.invalidate(first, last)
        self.schedule.is_stale[vehicle] = True
        self.times.propagate(first, last)
