"""The rules that limit a sum: how much of it each route has left."""

import math
from collections.abc import Sequence

import numpy as np

from heurkit import State, StateList, Values, kernel
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._graph.sum_rule import Sum


class RouteSum(State):
    """One rule's slack on each route."""

    legs: FleetLegs
    amounts: Values
    row: Values
    limits: Values
    slack: Values
    saved_slack: Values

    def __init__(self, given: Sum, legs: FleetLegs) -> None:
        self.legs = legs
        self.amounts, self.row, self.limits = given.amounts, given.row, given.limits
        ends = np.array([(one.start_node, one.end_node) for one in legs.network.graph.vehicles])
        self.slack = self.limits - self.amounts[self.row[:, None], ends].sum(axis=1)
        self.saved_slack = self.slack.copy()

    @kernel(checked=False)
    def admits(self, vehicle: int, node: int) -> bool:
        return bool(self.amounts[self.row[vehicle], node] <= self.slack[vehicle])

    @kernel(checked=False)
    def sum_between(self, vehicle: int, before: int, after: int) -> float:
        """The sum of the nodes that lie between two nodes of a route."""
        amounts, total = self.amounts[self.row[vehicle]], 0.0
        node = unsigned(self.legs.following[before])
        while node != after:
            total, node = total + amounts[node], unsigned(self.legs.following[node])
        return float(total)

    @kernel(checked=False)
    def allows_path(self, vehicle: int, path: Values) -> bool:
        amounts = self.amounts[self.row[vehicle]]
        slack = self.slack[vehicle] + self.sum_between(vehicle, path[0], path[-1])
        for node in path[1:-1]:
            slack -= amounts[node]
        return bool(slack >= 0)

    @kernel(checked=False)
    def recompute(self, vehicle: int) -> None:
        start, end = self.legs.start_of(vehicle), self.legs.end_of(vehicle)
        at_ends = self.amounts[self.row[vehicle], start] + self.amounts[self.row[vehicle], end]
        self.slack[vehicle] = self.limits[vehicle] - at_ends - self.sum_between(vehicle, start, end)


class RouteSums(State):
    """All such rules. Their number is only data, so any of them runs on the same machine code."""

    legs: FleetLegs
    sums: StateList
    tightest: Values
    """By node: the sum whose limit it uses most, of those with the same amounts on all vehicles."""

    def __init__(self, sums: Sequence[Sum], legs: FleetLegs) -> None:
        ordered, count = sorted(sums, key=lambda one: len(one.amounts) > 1), len(legs.route_costs)
        if not ordered or len(ordered[0].amounts) > 1:
            row, limits = np.zeros(count, dtype=np.uint32), np.full(count, math.inf)
            ordered.insert(0, Sum(amounts=np.zeros((1, legs.end + 1)), row=row, limits=limits))
        members = [RouteSum(one, legs) for one in ordered]
        self.legs, self.sums = legs, StateList(members[0], members)
        shares = [one.amounts[0] / one.limits.max() for one in ordered if len(one.amounts) == 1]
        self.tightest = np.argmax(shares, axis=0).astype(np.uint32)

    @kernel(checked=False)
    def tightest_sum(self, node: int) -> tuple[float, Values]:
        """A node's amount in its tightest sum, and each route's slack in that sum."""
        own = self.sums.at(self.tightest[node])
        return own.amounts[0, node], own.slack

    @kernel(checked=False)
    def admits(self, vehicle: int, node: int) -> bool:
        is_admitted = True
        for index in range(self.sums.count()):
            is_admitted &= self.sums.at(index).admits(vehicle, node)
        return is_admitted

    @kernel(checked=False)
    def admits_alone(self, vehicle: int, node: int) -> bool:
        """Whether the vehicle would admit the node if it had no other."""
        is_admitted = True
        for index in range(self.sums.count()):
            own = self.sums.at(index)
            is_admitted &= own.amounts[own.row[vehicle], node] <= own.limits[vehicle]
        return is_admitted

    @kernel(checked=False)
    def allows_path(self, path: Values) -> bool:
        is_allowed, vehicle = True, self.legs.vehicle(path[0])
        for index in range(self.sums.count()):
            is_allowed = is_allowed and self.sums.at(index).allows_path(vehicle, path)
        return is_allowed

    @kernel(checked=False)
    def is_feasible(self, vehicle: int) -> bool:
        is_feasible = True
        for index in range(self.sums.count()):
            is_feasible &= self.sums.at(index).slack[vehicle] >= 0
        return is_feasible or self.legs.is_empty(vehicle)

    @kernel(checked=False)
    def add(self, vehicle: int, node: int) -> None:
        for index in range(self.sums.count()):
            own = self.sums.at(index)
            own.slack[vehicle] -= own.amounts[own.row[vehicle], node]

    @kernel(checked=False)
    def remove_between(self, vehicle: int, before: int, after: int) -> None:
        for index in range(self.sums.count()):
            own = self.sums.at(index)
            own.slack[vehicle] += own.sum_between(vehicle, before, after)

    @kernel(checked=False, inline=False)
    def recompute(self, vehicle: int) -> None:
        for index in range(self.sums.count()):
            self.sums.at(index).recompute(vehicle)

    @kernel(checked=False)
    def commit(self, vehicle: int) -> None:
        self.recompute(vehicle)  # so that rounding errors cannot add up
        for index in range(self.sums.count()):
            own = self.sums.at(index)
            own.saved_slack[vehicle] = own.slack[vehicle]

    @kernel(checked=False)
    def undo(self, vehicle: int) -> None:
        for index in range(self.sums.count()):
            own = self.sums.at(index)
            own.slack[vehicle] = own.saved_slack[vehicle]
