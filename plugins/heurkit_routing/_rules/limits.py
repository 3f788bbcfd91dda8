"""The limits of a route: on its stops, its driving time and its distance."""

import math
from collections.abc import Sequence
from typing import Any, Self

import attrs

from heurkit import State, Values, kernel, setting
from heurkit_routing import ProblemData, RouteRule, SumRule


class StopLimit(SumRule):
    """A route has at most `max_stops` stops."""

    kind = "max-stops"

    def split(self, data: ProblemData) -> Sequence[Self]:
        return [self] if self.limits(data).min() < data.is_stop.sum() else []

    def amounts(self, data: ProblemData) -> Values:
        return data.is_stop

    def limits(self, data: ProblemData) -> Values:
        return data.by_vehicle("max_stops")

    def explain(self, vehicle: int, label: tuple[float]) -> str:
        return f"the route has {label[0]:g} stops, and the limit is {self.data.limits[vehicle]:.0f}"


class _Lengths(State):
    limits: Values
    """By vehicle."""
    legs: Any
    source: ProblemData


@attrs.frozen
class LengthLimit(RouteRule):
    """A route's legs add up to at most `max_driving` or `max_distance`."""

    kind = "max-length"

    is_distance: bool = setting(False, "Whether it limits the distance, and not the driving time.")

    def split(self, data: ProblemData) -> Sequence[Self]:
        rules = (attrs.evolve(self, is_distance=flag) for flag in (False, True))
        return [rule for rule in rules if data.by_vehicle(rule.limit).min() < math.inf]

    @property
    def limit(self) -> str:
        return "max_distance" if self.is_distance else "max_driving"

    def prepare(self, data: ProblemData) -> _Lengths:
        return _Lengths(limits=data.limits(self.limit), legs=data.legs, source=data)

    @kernel(checked=False)
    def visit(self, vehicle: int, node: int) -> tuple[float]:
        return (0.0,)

    @kernel(checked=False)
    def join(
        self, vehicle: int, a: tuple[float], b: tuple[float], last: int, first: int
    ) -> tuple[float]:
        if self.is_distance:
            return (a[0] + self.data.legs.distance(vehicle, last, first) + b[0],)
        return (a[0] + self.data.legs.travel(vehicle, last, first) + b[0],)

    @kernel(checked=False)
    def price(self, vehicle: int, label: tuple[float]) -> float:
        return 0.0 if label[0] <= self.data.limits[vehicle] else math.inf

    def explain(self, vehicle: int, label: tuple[float]) -> str:
        excess = label[0] - self.data.limits[vehicle]
        if self.is_distance:
            return f"the distance is {excess:.6g} over the limit"
        return f"the driving time is {self.data.source.format_duration(excess)} over the limit"
