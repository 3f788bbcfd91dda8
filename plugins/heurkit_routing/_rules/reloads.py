"""Reloads and release times, as in the multi-trip VRP with release dates."""

import itertools
import math
from collections.abc import Sequence
from typing import Self

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing import Kind, ProblemData, Requests, RouteRule, field


class _Allowances(State):
    most: Values
    """By vehicle: the most reloads."""
    weights: Values
    """By a vehicle's `policy` and by node: 1 for its own reloads, infinity for others, else 0."""
    policy: Values


class Reloads(RouteRule):
    """A vehicle may load for further trips, and no trip begins before its goods are released."""

    kind = "reloads"
    is_order_free = True
    stop_fields = (
        field(
            "release",
            Kind.TIME,
            "When its goods reach the depot. The trip that serves it begins no earlier.",
            titles="release, release time",
            section="RELEASE_TIME_SECTION",
            is_reported=True,
        ),
    )
    vehicle_fields = (field("reload", Kind.RELOAD, "Lets the vehicle go back for further loads."),)

    def shape(self, requests: Requests) -> None:
        for node, stop in requests.having("release"):
            requests.release(node, stop.release)
        for index, vehicle in enumerate(requests.instance.vehicles):
            for place in vehicle.reload_places:
                requests.allow_reloads(index, place, vehicle.reload.service, vehicle.reload.max)

    def split(self, data: ProblemData) -> Sequence[Self]:
        return [self] if data.is_reload.any() else []

    def prepare(self, data: ProblemData) -> _Allowances:
        ways = [
            frozenset((place, one.reload.service) for place in one.reload_places)
            for one in data.vehicles
        ]
        policies = list(dict.fromkeys(ways))
        reloads = list(itertools.compress(data.nodes, data.is_reload))
        facilities = [(node.as_depot(), node.service) for node in reloads]
        weights = np.zeros((len(policies), len(data.nodes)))
        for row, own in zip(weights, policies, strict=True):
            row[data.is_reload] = [1.0 if one in own else math.inf for one in facilities]
        most = [min(one.reload.max, len(reloads)) if one.reload else 0 for one in data.vehicles]
        policy = np.array([policies.index(own) for own in ways], dtype=np.uint32)
        return _Allowances(most=np.array(most, dtype=float), weights=weights, policy=policy)

    @kernel(checked=False)
    def visit(self, vehicle: int, node: int) -> tuple[float]:
        return (self.data.weights[self.data.policy[vehicle], node],)

    @kernel(checked=False)
    def join(
        self, vehicle: int, a: tuple[float], b: tuple[float], last: int, first: int
    ) -> tuple[float]:
        return (a[0] + b[0],)

    @kernel(checked=False)
    def price(self, vehicle: int, label: tuple[float]) -> float:
        return math.inf if label[0] > self.data.most[vehicle] else 0.0

    def explain(self, vehicle: int, label: tuple[float]) -> str:
        if label[0] == math.inf:
            return "the vehicle reloads where it may not"
        return f"the route has {label[0]:g} reloads, and the limit is {self.data.most[vehicle]:g}"
