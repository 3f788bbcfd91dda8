"""Any stretch of a day as three numbers, which two stretches in a row have again.

With several windows a stretch has several ways to go, and is a list of segments (Hoogeboom,
Dullaert, Lai and Vigo, 2020).
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from heurkit_routing._model.limits import TOLERANCE

SAME_LENGTH = 1e-9
_RIVALS = 4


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


def in_a_row(firsts: Iterable[Segment], seconds: list[Segment]) -> Iterator[Segment]:
    """The ways to do one and then the other on time. `seconds` are of one length, and in order."""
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


def simplified(segments: Iterable[Segment]) -> list[Segment]:
    """In order, with those that meet made one, and without those that a neighbor matches."""
    kept: list[Segment] = []
    for one in sorted(segments, key=lambda one: (-one.latest_start, one.earliest_end, one.length)):
        rivals = kept[-_RIVALS:]
        if any(k.earliest_end <= one.earliest_end and k.length <= one.length for k in rivals):
            continue
        if kept and _meet(one, kept[-1]):
            kept[-1] = kept[-1]._replace(earliest_end=min(one.earliest_end, kept[-1].earliest_end))
        else:
            kept.append(one)
    return kept[::-1]


def _meet(one: Segment, later: Segment) -> bool:
    is_alike = abs(one.length - later.length) <= SAME_LENGTH
    return is_alike and later.earliest_end <= one.latest_start + one.length
