"""The duration cost of a fleet, which is the sum over its routes."""

import math
from collections.abc import Sequence

import numpy as np

from heurkit import Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.change_log import ChangeLog
from heurkit_routing._evaluation.durations.cost import DurationCost
from heurkit_routing._evaluation.legs import Legs
from heurkit_routing._evaluation.vehicle_usage import VehicleUsage
from heurkit_routing._reference.schedule import Scheduler

# A kernel cannot call super().
_invalidate = DurationCost.invalidate


class FleetDurationCost(DurationCost):
    changes: ChangeLog
    usage: VehicleUsage
    costs: Values
    """By vehicle: the time cost with the staged edits, or NaN until it is asked for."""
    saved_costs: Values
    saved_busy_times: Values

    def __init__(self, legs: Legs, schedulers: Sequence[Scheduler], usage: VehicleUsage) -> None:
        super().__init__(legs, schedulers)
        self.usage, self.changes = usage, usage.changes
        self.costs, self.saved_costs, self.saved_busy_times = np.zeros((3, len(schedulers)))

    @kernel(checked=False)
    def cost_of(self, vehicle: int) -> float:
        if math.isnan(self.costs[vehicle]):
            self.costs[vehicle] = self.current_schedule(vehicle)[0]
        return float(self.costs[vehicle])

    @kernel(checked=False)
    def cost(self) -> float:
        if math.isnan(self.edited_cost):
            self.add_up()
        return self.edited_cost

    @kernel(checked=False, inline=False)
    def add_up(self) -> None:
        self.edited_cost = self.saved_cost
        for vehicle in self.changes.routes():
            self.edited_cost += self.cost_of(vehicle) - self.saved_costs[vehicle]

    @kernel(checked=False)
    def cost_with(self, vehicle: int, vehicle_cost: float) -> float:
        return vehicle_cost + (self.cost() - self.cost_of(vehicle) if self.per_time else 0.0)

    @kernel(checked=False)
    def invalidate(self, first: int, last: int) -> None:
        _invalidate(self, first, last)
        self.costs[self.legs.vehicle(first)] = math.nan

    @kernel(checked=False)
    def delay(self, vehicle: int, node: int, opening: float) -> None:
        self.forward.delay(vehicle, node, opening)
        self.backward.delay(vehicle, node, opening)
        self.invalidate(self.legs.start_of(vehicle), self.legs.end_of(vehicle))

    @kernel(checked=False)
    def commit(self, order: Permutation) -> None:
        for vehicle in self.changes.routes():
            nodes = self.legs.nodes_of(order, vehicle)[:-1]
            self.saved_costs[vehicle] = self.cost_of(vehicle)
            self.saved_busy_times[vehicle] = self.busy_time_of(nodes)
        reach = self.usage.reach
        self.save(self.saved_costs[:reach].sum(), self.saved_busy_times[:reach].sum())

    @kernel(checked=False)
    def undo(self, order: Permutation) -> None:
        for vehicle in self.changes.routes():
            self.invalidate(self.legs.start_of(vehicle), self.legs.end_of(vehicle))
            self.costs[vehicle] = self.saved_costs[vehicle]
        self.reset()

    @kernel(checked=False)
    def recount_busy_time(self) -> None:
        legs, self.busy_time = self.legs, self.saved_busy_time + self.removed_service
        for vehicle in self.changes.routes():
            node = legs.start_of(vehicle)
            self.busy_time -= self.saved_busy_times[vehicle]
            while node != legs.end_of(vehicle):
                self.busy_time += self.network.service[node] + legs.time[node]
                node = legs.following[node]

    @kernel(checked=False)
    def max_saving(self) -> float:
        """Only the changed routes can save anything."""
        most = 0.0
        for vehicle in self.changes.routes():
            most += self.saved_costs[vehicle]
        return most

    @kernel(checked=False)
    def price_edits(self, order: Permutation, price: float, limit: float) -> tuple[float, float]:
        if price - self.max_saving() > limit:
            return price - self.max_saving(), order.cost
        return self.with_time(order, price, self.cost())
