"""Time windows."""

import math
from collections.abc import Iterable
from typing import TypeAlias

Window: TypeAlias = tuple[float, float]

ALWAYS: Window = (-math.inf, math.inf)
OPEN_SHIFT: Window = (0.0, math.inf)
CLOSED: Window = (-1.0, -1.0)
"""The only window of a stop that does not open. No shift starts before 0."""


def merged(windows: Iterable[Window]) -> tuple[Window, ...]:
    """The windows in order, with those that overlap joined. None at all means always open."""
    result: list[Window] = []
    for opens, closes in sorted(windows):
        if result and opens <= result[-1][1]:
            result[-1] = result[-1][0], max(closes, result[-1][1])
        else:
            result.append((opens, closes))
    return tuple(result) or (ALWAYS,)
