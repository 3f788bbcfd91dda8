"""The timesheet of a fleet, whose cost and work are the sums of its routes'."""

import math
from collections.abc import Sequence

import numpy as np

from heurkit import Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.durations.cost import Timesheet
from heurkit_routing._evaluation.vehicle_usage import Roster
from heurkit_routing._reference.schedule import Scheduler

_forget, _restore = Timesheet.forget, Timesheet.restore


class FleetTimesheet(Timesheet):
    roster: Roster
    costs: Values
    """By vehicle, with the staged edits. Each is NaN until it is asked for."""
    kept_costs: Values
    kept_works: Values

    def __init__(self, roster: Roster, schedulers: Sequence[Scheduler]) -> None:
        super().__init__(roster.legs, schedulers)
        self.roster = roster
        self.costs, self.kept_costs, self.kept_works = np.zeros((3, len(schedulers)))

    @kernel(checked=False)
    def cost_of(self, vehicle: int) -> float:
        if math.isnan(self.costs[vehicle]):
            self.costs[vehicle] = self.current_day(vehicle)[0]
        return float(self.costs[vehicle])

    @kernel(checked=False)
    def cost(self) -> float:
        if math.isnan(self.edited_cost):
            self.add_up()
        return self.edited_cost

    @kernel(checked=False, inline=False)
    def add_up(self) -> None:
        self.edited_cost = self.kept_cost
        for vehicle in self.roster.edits():
            self.edited_cost += self.cost_of(vehicle) - self.kept_costs[vehicle]

    @kernel(checked=False)
    def cost_with(self, vehicle: int, own_cost: float) -> float:
        return own_cost + (self.cost() - self.cost_of(vehicle) if self.per_work else 0.0)

    @kernel(checked=False)
    def forget(self, first: int, last: int) -> None:
        _forget(self, first, last)
        self.costs[self.legs.vehicle(first)] = math.nan

    @kernel(checked=False)
    def keep(self, order: Permutation) -> None:
        legs = self.legs
        for vehicle in self.roster.edits():
            first = order.position[legs.start_of(vehicle)]
            nodes = order.values[first : order.position[legs.end_of(vehicle)]]
            self.kept_costs[vehicle] = self.cost_of(vehicle)
            self.kept_works[vehicle] = self.work_on(nodes)
        self.settle(self.kept_costs.sum(), self.kept_works.sum())

    @kernel(checked=False)
    def restore(self) -> None:
        _restore(self)
        for vehicle in self.roster.edits():
            self.costs[vehicle] = self.kept_costs[vehicle]

    @kernel(checked=False)
    def recount_work(self) -> None:
        legs, self.work = self.legs, self.kept_work + self.owed
        for vehicle in self.roster.edits():
            node, self.work = legs.start_of(vehicle), self.work - self.kept_works[vehicle]
            while node != legs.end_of(vehicle):
                self.work += self.network.service[node] + legs.time[node]
                node = legs.following[node]

    @kernel(checked=False)
    def most_saved(self) -> float:
        """By the routes that are edited."""
        most = 0.0
        for vehicle in self.roster.edits():
            most += self.kept_costs[vehicle]
        return most

    @kernel(checked=False)
    def price_edits(self, order: Permutation, price: float) -> tuple[float, float]:
        if price - self.most_saved() > order.limit:
            return price - self.most_saved(), order.cost
        return self.with_time(order, price, self.cost())
