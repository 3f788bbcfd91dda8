"""The routes that the staged move has changed. Only those are priced, committed or undone."""

import numpy as np

from heurkit import State, Values, kernel


class ChangeLog(State):
    vehicles: Values
    count: int
    """`vehicles[:count]` have changed routes."""
    is_changed: Values
    revisions: Values
    """By vehicle: how many changes of its route have been committed."""

    def __init__(self, vehicle_count: int) -> None:
        self.vehicles = np.zeros(vehicle_count + 1, dtype=np.uint32)
        self.is_changed = np.zeros(vehicle_count, dtype=bool)
        self.revisions = np.zeros(vehicle_count, dtype=np.int64)

    @kernel(checked=False)
    def routes(self) -> Values:
        """The vehicles whose routes have changed."""
        return self.vehicles[: self.count]

    @kernel(checked=False)
    def add(self, vehicle: int) -> None:
        self.vehicles[self.count] = vehicle
        self.count += not self.is_changed[vehicle]
        self.is_changed[vehicle] = True

    @kernel(checked=False)
    def clear(self, is_committed: bool) -> None:
        for vehicle in self.routes():
            self.is_changed[vehicle] = False
            self.revisions[vehicle] += is_committed
        self.count = 0
