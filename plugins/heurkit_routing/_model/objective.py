"""The objective: first the stops that are left out, and then the weighted terms of the cost."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, TypeAlias

import attrs

from heurkit import InputError, Settings, setting

WindowRule: TypeAlias = Literal["hard", "soft", "nearest"]
"""What happens at a missed window: the stop is left out, served late, or charged the distance."""

_MOST_WEIGHT = 1e6
_MOST_PENALTY = 1e11
"""Beyond this total, one stop more or less would pass for a rounding error."""


@attrs.frozen
class Objective(Settings):
    """The weight of each term of the cost."""

    travel: float = setting(0.0, "The cost of the legs.", minimum=0, maximum=_MOST_WEIGHT)
    finish: float = setting(
        0.0, "The time from the start of the shift to the return.", minimum=0, maximum=_MOST_WEIGHT
    )
    duration: float = setting(
        0.0,
        "The route's duration, with the best time of departure.",
        minimum=0,
        maximum=_MOST_WEIGHT,
    )

    @property
    def terms(self) -> dict[str, float]:
        """The weights that are not 0."""
        return {name: weight for name, weight in attrs.asdict(self).items() if weight}


TRAVEL = Objective(travel=1.0)


def absence_penalties(priorities: Sequence[float]) -> list[float]:
    """Whole numbers whose sums rank sets of stops by their priority, and then by their number."""
    if len(set(priorities)) < 2:
        return [1.0] * len(priorities)
    exact = [Fraction(f"{priority:.12g}") for priority in priorities]
    step = Fraction(
        math.gcd(*(one.numerator for one in exact)), math.lcm(*(one.denominator for one in exact))
    )
    penalties = [1 + one / step * len(exact) for one in exact]
    if sum(penalties) > _MOST_PENALTY:
        raise InputError(
            f"the priorities go up to {max(priorities):g} in steps of {float(step):g}, which is "
            f"too fine to rank {len(exact):,} stops by; round them to fewer levels"
        )
    return [float(penalty) for penalty in penalties]
