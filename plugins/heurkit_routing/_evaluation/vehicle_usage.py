"""Which vehicles are used, what that costs, and which routes the staged move has changed."""

import math

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.fleet_legs import FleetLegs


class VehicleUsage(State):
    legs: FleetLegs
    fixed_costs: Values
    edited: Values
    edited_count: int
    is_edited: Values
    is_used: Values
    """With the staged move, as `fixed_cost` is."""
    was_used: Values
    fixed_cost: float
    saved_fixed_cost: float
    fixed_limit: float
    usual_penalty: float
    """While the penalty is higher, no vehicle may bring `fixed_cost` up to `fixed_limit`."""
    rank: int
    """The sum of the used vehicles' numbers."""
    listed: Values
    listed_count: int
    """At least every vehicle that is used, and a spare one of each kind. It is 0 if outdated."""
    has_spare: Values

    def __init__(self, legs: FleetLegs) -> None:
        count = len(legs.network.vehicle_type)
        self.legs, self.fixed_costs, self.fixed_limit = legs, legs.network.fixed_cost, math.inf
        self.edited, self.listed = np.zeros((2, count + 1), dtype=np.uint32)
        self.is_edited, self.is_used, self.was_used, self.has_spare = np.zeros((4, count), bool)

    @kernel(checked=False)
    def edits(self) -> Values:
        """The vehicles whose routes the staged move has changed."""
        return self.edited[: self.edited_count]

    @kernel(checked=False)
    def edit(self, vehicle: int) -> None:
        self.edited[self.edited_count] = vehicle
        self.edited_count += not self.is_edited[vehicle]
        self.is_edited[vehicle] = True

    @kernel(checked=False)
    def recount(self, vehicle: int) -> None:
        """Hear that a route has changed."""
        is_used = self.legs.following[self.legs.start_of(vehicle)] != self.legs.end_of(vehicle)
        if is_used != self.is_used[vehicle]:
            self.is_used[vehicle] = is_used
            self.fixed_cost += self.fixed_costs[vehicle] if is_used else -self.fixed_costs[vehicle]
            if not self.was_used[vehicle]:
                self.listed_count = 0

    @kernel(checked=False)
    def opening_price(self, vehicle: int, penalty: float) -> float:
        """What one more stop on its route adds to the fixed cost."""
        if self.is_used[vehicle]:
            return 0.0
        is_barred = self.is_barred(self.fixed_cost + self.fixed_costs[vehicle], penalty)
        return math.inf if is_barred else float(self.fixed_costs[vehicle])

    @kernel(checked=False)
    def is_barred(self, fixed_cost: float, penalty: float) -> bool:
        is_dearer = fixed_cost > self.saved_fixed_cost
        return is_dearer and fixed_cost >= self.fixed_limit and penalty > self.usual_penalty

    @kernel(checked=False)
    def fixed_change(self) -> float:
        return self.fixed_cost - self.saved_fixed_cost

    @kernel(checked=False)
    def candidates(self) -> Values:
        """The vehicles that are worth offering a stop."""
        if self.listed_count == 0:
            self.list_candidates()
        return self.listed[: self.listed_count]

    @kernel(checked=False, inline=False)
    def list_candidates(self) -> None:
        self.has_spare.fill(False)
        for vehicle, vehicle_type in enumerate(self.legs.network.vehicle_type):
            is_busy = self.is_used[vehicle] or self.is_edited[vehicle]
            self.listed[self.listed_count] = vehicle
            self.listed_count += is_busy or not self.has_spare[vehicle_type]
            self.has_spare[vehicle_type] |= not is_busy

    @kernel(checked=False)
    def commit(self) -> None:
        for vehicle in self.edits():
            self.rank += int(vehicle) * (int(self.is_used[vehicle]) - int(self.was_used[vehicle]))
            self.was_used[vehicle] = self.is_used[vehicle]
            self.listed_count = self.listed_count if self.is_used[vehicle] else 0
        if self.fixed_change():  # added up afresh, lest rounding errors grow
            self.saved_fixed_cost = 0.0
            for vehicle, fixed_cost in enumerate(self.fixed_costs):
                self.saved_fixed_cost += fixed_cost * self.is_used[vehicle]
        self.undo()

    @kernel(checked=False)
    def undo(self) -> None:
        for vehicle in self.edits():
            self.is_used[vehicle], self.is_edited[vehicle] = self.was_used[vehicle], False
        self.fixed_cost, self.edited_count = self.saved_fixed_cost, 0
