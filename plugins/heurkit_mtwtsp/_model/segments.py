"""Any stretch of a day as three numbers, which two stretches in a row have again.

With several windows a stretch has several ways to go, and is a list of segments (Hoogeboom,
Dullaert, Lai and Vigo, 2020).
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

TOLERANCE = 1e-6
"""An arrival this much past a close is on time, so that rounding cannot make it late."""


class Segment(NamedTuple):
    """Begun at a time t up to `latest_start`, it ends at max(t + `length`, `earliest_end`)."""

    length: float
    earliest_end: float = -math.inf
    latest_start: float = math.inf

    @property
    def shortest(self) -> float:
        """The length, with the waiting that no start avoids."""
        return max(self.length, self.earliest_end - self.latest_start)


def task(length: float, windows: Iterable[tuple[float, float]]) -> list[Segment]:
    """A service or a break."""
    return [Segment(length, a + length, b) for a, b in windows if a <= b + TOLERANCE]


def in_a_row(firsts: Iterable[Segment], seconds: list[Segment]) -> list[Segment]:
    """Each way to do one and then the other on time."""
    return [
        Segment(
            first.length + second.length,
            max(first.earliest_end + second.length, second.earliest_end),
            min(first.latest_start, second.latest_start - first.length),
        )
        for first in firsts
        for second in seconds
        if first.earliest_end <= second.latest_start + TOLERANCE
    ]


def undominated(segments: Iterable[Segment]) -> list[Segment]:
    """Without those that another matches in all three numbers."""
    kept: list[Segment] = []
    for one in sorted(segments, key=lambda one: (-one.latest_start, one.earliest_end, one.length)):
        rivals = reversed(kept)
        if not any(k.earliest_end <= one.earliest_end and k.length <= one.length for k in rivals):
            kept.append(one)
    return kept
