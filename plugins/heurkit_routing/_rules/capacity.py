"""Capacity: the load on board, in each dimension."""

import math
from collections.abc import Sequence
from typing import Self, TypeAlias

import attrs
import numpy as np

from heurkit import State, Values, kernel, setting
from heurkit_routing import ProblemData, RouteRule, SumRule

_Profile: TypeAlias = tuple[float, float, float]
"""What a part takes from the depot, what it adds to the load otherwise, and its highest load."""


class _Loads(State):
    """One dimension of the loads."""

    delivery: Values
    """By node: what it takes from the depot."""
    pickup: Values
    """By node: what it adds to the load otherwise. That of a shipment's delivery is negative."""
    capacity: Values
    source: ProblemData

    def __init__(self, data: ProblemData, dimension: int) -> None:
        self.source = data
        self.delivery, self.pickup, self.capacity = (
            table[:, dimension] if table.shape[1] else np.zeros(len(table))
            for table in (data.by_node("demand"), data.by_node("pickup"), data.limits("capacity"))
        )
        for _, node in data.pairs:
            self.pickup[node] -= self.delivery[node]
            self.delivery[node] = 0.0

    def can_exceed(self) -> bool:
        return bool(self.delivery.sum() + self.pickup.clip(0).sum() > self.capacity.min())


def _binding_loads(data: ProblemData) -> dict[int, _Loads]:
    """By dimension: the loads, if some route could exceed the capacity."""
    every = {one: _Loads(data, one) for one in range(data.by_vehicle("capacity").shape[1])}
    return {dimension: loads for dimension, loads in every.items() if loads.can_exceed()}


def _totals_suffice(data: ProblemData, loads: _Loads) -> bool:
    """Whether the load of every route is highest at its start or at its end."""
    if data.is_reload.any() or (data.pairs and loads.pickup.any()):
        return False
    is_mixed = loads.pickup.any() and loads.delivery.any()
    return not is_mixed or bool(data.by_vehicle("backhauls").all())


def _overload(data: ProblemData, dimension: int, vehicle: int, load: float) -> str:
    excess = data.format_load(dimension, load - data.vehicles[vehicle].capacity[dimension])
    return f"the load is {excess} over the capacity"


@attrs.frozen
class TotalLoad(SumRule):
    """All of a route's deliveries fit at its start, and all its pickups at its end.

    That is the whole rule for goods that go one way, and a quick test of it for the others.
    """

    kind = "capacity"

    dimension: int = setting(0, "The dimension of the load.")
    counts_pickups: bool = setting(False, "Whether it limits the pickups, and not the deliveries.")

    def split(self, data: ProblemData) -> Sequence[Self]:
        if data.is_reload.any():
            return []
        parts = []
        for dimension, loads in _binding_loads(data).items():
            if loads.delivery.any():
                parts.append(attrs.evolve(self, dimension=dimension))
            if loads.pickup.any() and not data.pairs:
                parts.append(attrs.evolve(self, dimension=dimension, counts_pickups=True))
        return parts

    def amounts(self, data: ProblemData) -> Values:
        loads = _Loads(data, self.dimension)
        return loads.pickup if self.counts_pickups else loads.delivery

    def limits(self, data: ProblemData) -> Values:
        return data.by_vehicle("capacity")[:, self.dimension]

    def explain(self, vehicle: int, label: tuple[float]) -> str:
        return _overload(self.data.source, self.dimension, vehicle, label[0])


@attrs.frozen
class PeakLoad(RouteRule):
    """The load fits after every stop of a trip."""

    kind = "capacity"
    is_per_trip = True

    dimension: int = setting(0, "The dimension of the load.")

    def split(self, data: ProblemData) -> Sequence[Self]:
        binding = _binding_loads(data).items()
        needed = (dimension for dimension, loads in binding if not _totals_suffice(data, loads))
        return [attrs.evolve(self, dimension=dimension) for dimension in needed]

    def prepare(self, data: ProblemData) -> _Loads:
        return _Loads(data, self.dimension)

    @kernel(checked=False)
    def visit(self, vehicle: int, node: int) -> _Profile:
        delivery, pickup = self.data.delivery[node], self.data.pickup[node]
        return delivery, pickup, max(delivery, pickup)

    @kernel(checked=False)
    def join(self, vehicle: int, a: _Profile, b: _Profile, last: int, first: int) -> _Profile:
        return a[0] + b[0], a[1] + b[1], max(a[2] + b[0], a[1] + b[2])

    @kernel(checked=False)
    def price(self, vehicle: int, label: _Profile) -> float:
        return 0.0 if label[2] <= self.data.capacity[vehicle] else math.inf

    def explain(self, vehicle: int, label: _Profile) -> str:
        return _overload(self.data.source, self.dimension, vehicle, label[2])
