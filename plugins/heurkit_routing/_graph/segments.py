"""Time segments: any part of a route as three numbers, closed under concatenation.

With several windows a part is a list of non-dominated segments (Hoogeboom, Dullaert, Lai and Vigo,
2020).
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from heurkit_routing._model.limits import TOLERANCE

SAME_LENGTH = 1e-9
_COMPARED = 4
"""A segment is tested for dominance against this many of its neighbors."""


class Segment(NamedTuple):
    """A part of a route. Started at t <= latest_start, it ends at max(t + length, earliest_end)."""

    length: float
    earliest_end: float = -math.inf
    latest_start: float = math.inf

    @property
    def shortest(self) -> float:
        """The least duration, which includes the waiting that no start time avoids."""
        return max(self.length, self.earliest_end - self.latest_start)


def task_segments(length: float, windows: Iterable[tuple[float, float]]) -> list[Segment]:
    """The segments of a service or a break, one for each window."""
    return [Segment(length, a + length, b) for a, b in windows if a <= b + TOLERANCE]


def concatenate(firsts: Iterable[Segment], seconds: list[Segment]) -> Iterator[Segment]:
    """The feasible concatenations of two lists. `seconds` are of one length, and in order."""
    for length, earliest_end, latest_start in firsts:
        reachable = bisect_left(seconds, earliest_end - TOLERANCE, key=lambda one: one.latest_start)
        for second in map(seconds.__getitem__, range(reachable, len(seconds))):
            yield Segment(
                length + second.length,
                max(earliest_end + second.length, second.earliest_end),
                min(latest_start, second.latest_start - length),
            )
            if latest_start + length <= second.latest_start:
                break  # it serves every start, and the others come later


def non_dominated(segments: Iterable[Segment]) -> list[Segment]:
    """The segments in order, with adjacent ones merged and dominated ones dropped."""
    kept: list[Segment] = []
    for one in sorted(segments, key=lambda one: (-one.latest_start, one.earliest_end, one.length)):
        near = kept[-_COMPARED:]
        if any(k.earliest_end <= one.earliest_end and k.length <= one.length for k in near):
            continue
        if kept and _are_adjacent(one, kept[-1]):
            kept[-1] = kept[-1]._replace(earliest_end=min(one.earliest_end, kept[-1].earliest_end))
        else:
            kept.append(one)
    return kept[::-1]


def _are_adjacent(one: Segment, later: Segment) -> bool:
    is_alike = abs(one.length - later.length) <= SAME_LENGTH
    return is_alike and later.earliest_end <= one.latest_start + one.length
