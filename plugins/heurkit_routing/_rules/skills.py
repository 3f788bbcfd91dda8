"""Skills: what a stop needs of its vehicle."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from heurkit import Values
from heurkit_routing import ProblemData, SumRule


class Skills(SumRule):
    """A vehicle has every skill that its stops need. The sum counts those that lack one."""

    kind = "skills"

    def split(self, data: ProblemData) -> Sequence[Self]:
        needed = set().union(*data.by_node("skills"))
        return [self] if any(needed.difference(one.skills) for one in data.vehicles) else []

    def amounts(self, data: ProblemData) -> list[Values]:
        needs, need_of = np.unique(data.by_node("skills"), return_inverse=True)
        lacks = {
            skills: np.array([not set(need).issubset(skills) for need in needs])[need_of]
            for skills in set(data.by_vehicle("skills"))
        }
        return [lacks[vehicle.skills] for vehicle in data.vehicles]

    def limits(self, data: ProblemData) -> float:
        return 0.0

    def explain(self, vehicle: int, label: tuple[float]) -> str:
        return "the vehicle lacks a skill"
