"""Skills: what a stop needs of its vehicle."""

import math
from collections.abc import Sequence
from typing import Self

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing import ProblemData, RouteRule


class _Skills(State):
    lacks: Values
    """By node and by a vehicle's `skill_set`: whether the vehicle lacks a skill for the stop."""
    skill_set: Values


class Skills(RouteRule):
    """A vehicle has every skill that its stops need. The label counts the stops that lack one."""

    kind = "skills"
    is_order_free = True

    def split(self, data: ProblemData) -> Sequence[Self]:
        needed = set().union(*data.by_node("skills"))
        return [self] if any(needed.difference(one.skills) for one in data.vehicles) else []

    def prepare(self, data: ProblemData) -> _Skills:
        needs, need_of = np.unique(data.by_node("skills"), return_inverse=True)
        skill_sets, skill_set = np.unique(data.by_vehicle("skills"), return_inverse=True)
        lacks = np.array([[not set(need) <= set(own) for own in skill_sets] for need in needs])
        return _Skills(lacks=lacks[need_of], skill_set=skill_set.astype(np.uint32))

    @kernel(checked=False)
    def visit(self, vehicle: int, node: int) -> tuple[float]:
        return (float(self.data.lacks[node, self.data.skill_set[vehicle]]),)

    @kernel(checked=False)
    def join(
        self, vehicle: int, a: tuple[float], b: tuple[float], last: int, first: int
    ) -> tuple[float]:
        return (a[0] + b[0],)

    @kernel(checked=False)
    def price(self, vehicle: int, label: tuple[float]) -> float:
        return math.inf if label[0] else 0.0

    def explain(self, vehicle: int, label: tuple[float]) -> str:
        return f"the vehicle lacks a skill for {label[0]:g} of its stops"
