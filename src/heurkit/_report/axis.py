"""Axis scales and ticks."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

from matplotlib.ticker import MaxNLocator

_DECADES = 9
_MARGIN = 0.04


class Axis:
    """A linear or logarithmic axis. A logarithmic one reserves a position at its foot for zero."""

    def __init__(
        self,
        values: Sequence[float],
        ticks: Sequence[tuple[float, str]] | None = None,
        is_logarithmic: bool = False,
    ) -> None:
        positive = [value for value in values if value > 0]
        self._is_logarithmic = is_logarithmic and bool(positive)
        if self._is_logarithmic:
            top = math.ceil(math.log10(max(positive)))
            self._foot = max(min(math.floor(math.log10(min(positive))), top - 1), top - _DECADES)
            self._gap = (top - self._foot) / 6
            powers = range(top, self._foot - 1, -math.ceil((top - self._foot) / 4))
            places = [10.0**power for power in powers] + [0.0] * (len(positive) < len(values))
        else:
            places = _round_numbers(values) if ticks is None else [place for place, _ in ticks]
        self.ticks = ticks or [(place, format_tick(place)) for place in places]
        ends = [self._scaled(value) for value in (*places, *values)]
        margin = _MARGIN * (max(ends) - min(ends)) or 1
        self._low, self._high = min(ends) - margin, max(ends) + margin

    def share(self, value: float) -> float:
        """The position of a value along the axis, from 0 to 1."""
        return (self._scaled(value) - self._low) / (self._high - self._low)

    def _scaled(self, value: float) -> float:
        if not self._is_logarithmic:
            return value
        return max(math.log10(value), self._foot) if value > 0 else self._foot - self._gap


def axis_positions(values: Sequence[Any]) -> list[float]:
    """Positions for a setting's values, on the linear, log or logit scale that spreads them best.

    Values that are not numbers, or that each scale would crowd, are spaced evenly.
    """

    def room(places: Sequence[float]) -> float:
        gaps = [b - a for a, b in itertools.pairwise(sorted(places))]
        return min(gaps) * len(gaps) / sum(gaps)

    if len(values) < 2 or not all(
        type(one) in (int, float) and math.isfinite(one) for one in values
    ):
        return list(range(len(values)))
    scales: list[Callable[[float], float]] = [float]
    if min(values) > 0:
        scales.append(math.log)
    if min(values) > 0 and max(values) < 1:
        scales.append(lambda share: math.log(share / (1 - share)))
    best = max(([scale(value) for value in values] for scale in scales), key=room)
    return best if room(best) > 0.2 else [sorted(values).index(value) for value in values]


def format_tick(value: float) -> str:
    for size, letter in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if max(size, 1e4) <= abs(value) < 1e12:
            return f"{value / size:.9g}{letter}"
    return f"{value + 0.0:.9g}"


def _round_numbers(values: Sequence[float]) -> list[float]:
    low, high = min(values, default=0.0), max(values, default=0.0)
    if high - low <= 1e-9 * abs(high):
        low, high = (low - abs(low) / 100, high + abs(high) / 100) if high else (0.0, 1.0)
    ticks = MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    slack = _MARGIN * (high - low)
    return [float(tick) for tick in ticks if low - slack <= tick <= high + slack]
