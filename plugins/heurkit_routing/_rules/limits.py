"""The limits of a route: on its stops, its driving time and its distance."""

import math
from collections.abc import Sequence
from typing import Any, Self

import attrs

from heurkit import State, Values, kernel, setting
from heurkit_routing import ProblemData, RouteRule


class _Limit(State):
    most: Values
    """By vehicle."""
    is_stop: Values
    legs: Any
    source: ProblemData

    def __init__(self, data: ProblemData, name: str) -> None:
        self.most, self.is_stop = data.limits(name), data.is_stop
        self.legs, self.source = data.legs, data


class _Sum(RouteRule):
    """A sum over a route, which each vehicle limits."""

    @kernel(checked=False)
    def price(self, vehicle: int, label: tuple[float]) -> float:
        return 0.0 if label[0] <= self.data.most[vehicle] else math.inf


class StopLimit(_Sum):
    """A route has at most `max_stops` stops."""

    kind = "max-stops"
    is_order_free = True

    def split(self, data: ProblemData) -> Sequence[Self]:
        return [self] if data.by_vehicle("max_stops").min() < data.is_stop.sum() else []

    def prepare(self, data: ProblemData) -> _Limit:
        return _Limit(data, "max_stops")

    @kernel(checked=False)
    def visit(self, vehicle: int, node: int) -> tuple[float]:
        return (float(self.data.is_stop[node]),)

    @kernel(checked=False)
    def join(
        self, vehicle: int, a: tuple[float], b: tuple[float], last: int, first: int
    ) -> tuple[float]:
        return (a[0] + b[0],)

    def explain(self, vehicle: int, label: tuple[float]) -> str:
        return f"the route has {label[0]:g} stops, and the limit is {self.data.most[vehicle]:.0f}"


@attrs.frozen
class LengthLimit(_Sum):
    """A route's legs add up to at most `max_driving` or `max_distance`."""

    kind = "max-length"

    is_distance: bool = setting(False, "Whether it limits the distance, and not the driving time.")

    def split(self, data: ProblemData) -> Sequence[Self]:
        rules = (attrs.evolve(self, is_distance=flag) for flag in (False, True))
        return [rule for rule in rules if data.by_vehicle(rule.limit).min() < math.inf]

    @property
    def limit(self) -> str:
        return "max_distance" if self.is_distance else "max_driving"

    def prepare(self, data: ProblemData) -> _Limit:
        return _Limit(data, self.limit)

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

    def explain(self, vehicle: int, label: tuple[float]) -> str:
        excess, instance = label[0] - self.data.most[vehicle], self.data.source.instance
        if self.is_distance:
            return f"the distance is {excess:.6g} over the limit"
        return f"the driving time is {instance.timescale.duration(excess)} over the limit"
