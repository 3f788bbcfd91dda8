"""Which vehicles are in use, and their fixed cost."""

import math

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.change_log import ChangeLog
from heurkit_routing._evaluation.fleet_legs import FleetLegs


class Usage(State):
    """The interface. Its own answers are for a single route, and compile to nothing."""

    @kernel(checked=False)
    def total_cost(self) -> float:
        """The fixed cost of the committed order."""
        return 0.0

    @kernel(checked=False)
    def delta(self, penalty: float) -> float:
        """What the staged move adds to the fixed cost, or infinity if it uses a barred vehicle."""
        return 0.0

    @kernel(checked=False)
    def delta_bound(self) -> float:
        """What the staged edits have added to the fixed cost so far."""
        return 0.0

    @kernel(checked=False)
    def opening_price(self, vehicle: int, penalty: float) -> float:
        """What one more stop on a route adds to the fixed cost, or infinity if that is barred."""
        return 0.0

    @kernel(checked=False)
    def is_eliminating(self, penalty: float) -> bool:
        """Whether stops are out because a route was eliminated, and no vehicle may replace it."""
        return False

    @kernel(checked=False)
    def update(self, vehicle: int) -> None:
        """Follow a change of a vehicle's route."""

    @kernel(checked=False)
    def commit(self) -> None:
        """Accept the staged move, whose routes the change log still lists."""

    @kernel(checked=False)
    def undo(self) -> None:
        """Drop the staged move, whose routes the change log still lists."""


class VehicleUsage(Usage):
    legs: FleetLegs
    changes: ChangeLog
    fixed_costs: Values
    is_used: Values
    """By vehicle, with the staged move. `was_used` is without it."""
    was_used: Values
    fixed_cost: float
    saved_fixed_cost: float
    fixed_limit: float
    penalty_before_attempt: float
    """While the penalty is above this, no vehicle may raise `fixed_cost` to `fixed_limit`."""
    index_sum: int
    """The sum of the used vehicles' indexes."""
    listed: Values
    listed_count: int
    """`listed[:listed_count]` are the `candidates`. The count is 0 when they are out of date."""
    types: Values
    """By vehicle. Each has its own under a plugin's rule, which may tell any two apart."""
    has_spare: Values
    """By vehicle type: whether the list that is being made has an unused vehicle."""
    spare_list: Values
    next_of_type: Values
    """By vehicle: the next one of its type, or -1."""
    reach: int
    """The vehicles below this include each that was ever used, and a spare of each type."""
    reach_with: Values
    """By vehicle: the least `reach` once it is used."""

    def __init__(self, legs: FleetLegs, changes: ChangeLog) -> None:
        self.legs, self.changes, count = legs, changes, len(legs.network.vehicle_type)
        self.fixed_costs, self.fixed_limit = legs.network.fixed_cost, math.inf
        own = np.arange(count, dtype=np.uint32)
        self.types = own if legs.network.listed_rules else legs.network.vehicle_type
        self.listed, self.spare_list = np.zeros((2, count + 1), dtype=np.uint32)
        self.next_of_type, by_type = np.full(count, -1), np.argsort(self.types, kind="stable")
        has_next = np.diff(self.types[by_type]) == 0
        self.next_of_type[by_type[:-1][has_next]] = by_type[1:][has_next]
        self.reach = int(np.unique(self.types, return_index=True)[1].max()) + 1
        self.reach_with = np.maximum.accumulate(np.maximum(self.next_of_type, own)) + 1
        self.is_used, self.was_used, self.has_spare = np.zeros((3, count), dtype=bool)

    @kernel(checked=False)
    def total_cost(self) -> float:
        return self.saved_fixed_cost

    @kernel(checked=False)
    def delta(self, penalty: float) -> float:
        return math.inf if self.is_barred(self.fixed_cost, penalty) else self.delta_bound()

    @kernel(checked=False)
    def delta_bound(self) -> float:
        return self.fixed_cost - self.saved_fixed_cost

    @kernel(checked=False)
    def update(self, vehicle: int) -> None:
        is_used = not self.legs.is_empty(vehicle)
        if is_used != self.is_used[vehicle]:
            self.is_used[vehicle] = is_used
            self.fixed_cost += self.fixed_costs[vehicle] if is_used else -self.fixed_costs[vehicle]
            if not self.was_used[vehicle]:
                self.listed_count, self.reach = 0, max(self.reach, self.reach_with[vehicle])

    @kernel(checked=False)
    def opening_price(self, vehicle: int, penalty: float) -> float:
        if self.is_used[vehicle]:
            return 0.0
        is_barred = self.is_barred(self.fixed_cost + self.fixed_costs[vehicle], penalty)
        return math.inf if is_barred else float(self.fixed_costs[vehicle])

    @kernel(checked=False)
    def is_barred(self, fixed_cost: float, penalty: float) -> bool:
        """Whether `fixed_limit` forbids a move that ends with this fixed cost."""
        is_higher = fixed_cost > self.saved_fixed_cost
        return is_higher and fixed_cost >= self.fixed_limit and self.is_eliminating(penalty)

    @kernel(checked=False)
    def is_eliminating(self, penalty: float) -> bool:
        return self.fixed_limit < math.inf and penalty > self.penalty_before_attempt

    @kernel(checked=False)
    def candidates(self) -> Values:
        """The vehicles worth offering a stop: each used one, and a spare of each type."""
        if self.listed_count == 0:
            self.list_candidates()
        return self.listed[: self.listed_count]

    @kernel(checked=False, inline=False)
    def list_candidates(self) -> None:
        self.has_spare[: self.reach].fill(False)
        for vehicle, vehicle_type in enumerate(self.types[: self.reach]):
            is_busy = self.is_used[vehicle] or self.changes.is_changed[vehicle]
            self.listed[self.listed_count] = vehicle
            self.listed_count += is_busy or not self.has_spare[vehicle_type]
            self.has_spare[vehicle_type] |= not is_busy

    @kernel(checked=False, inline=False)
    def spares(self) -> Values:
        """The first unused vehicle of each type."""
        candidates, count = self.candidates(), 0
        for vehicle in candidates:
            self.has_spare[self.types[vehicle]] = False
        for vehicle in candidates:
            if not (self.is_used[vehicle] or self.has_spare[self.types[vehicle]]):
                self.spare_list[count], self.has_spare[self.types[vehicle]] = vehicle, True
                count += 1
        return self.spare_list[:count]

    @kernel
    def next_spare(self, vehicle: int) -> int:
        if self.is_used[vehicle]:
            return -1
        follower = self.next_of_type[vehicle]
        while follower >= 0 and self.is_used[follower]:
            follower = self.next_of_type[follower]
        return int(follower)

    @kernel(checked=False)
    def commit(self) -> None:
        for vehicle in self.changes.routes():
            change = int(self.is_used[vehicle]) - int(self.was_used[vehicle])
            self.index_sum += int(vehicle) * change
            self.was_used[vehicle] = self.is_used[vehicle]
            self.listed_count = self.listed_count if self.is_used[vehicle] else 0
        if self.fixed_cost != self.saved_fixed_cost:  # summed afresh, so that no error builds up
            self.saved_fixed_cost = 0.0
            for vehicle, fixed_cost in enumerate(self.fixed_costs[: self.reach]):
                self.saved_fixed_cost += fixed_cost * self.is_used[vehicle]
        self.fixed_cost = self.saved_fixed_cost

    @kernel(checked=False)
    def undo(self) -> None:
        for vehicle in self.changes.routes():
            self.is_used[vehicle] = self.was_used[vehicle]
        self.fixed_cost = self.saved_fixed_cost
