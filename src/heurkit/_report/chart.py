"""Lays a panel out in SVG coordinates.

A report has hundreds of small plots. As shapes in the page they take a fraction of the time and
the bytes that as many matplotlib figures would.
"""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.ticker import MaxNLocator

from heurkit._report.panels import Panel

WIDTH, HEIGHT = 300, 210
_TOP, _BOTTOM, _RIGHT = 24, HEIGHT - 34, WIDTH - 16
_DECADES = 9


class _Axis:
    """Maps values to pixels. A logarithmic axis keeps a place at its foot for zero."""

    def __init__(
        self, values: Sequence[float], pixels: tuple[float, float], is_logarithmic: bool = False
    ) -> None:
        positive = [value for value in values if value > 0]
        self.pixels, self.is_logarithmic = pixels, is_logarithmic and bool(positive)
        if self.is_logarithmic:
            top = math.ceil(math.log10(max(positive)))
            self.foot = max(min(math.floor(math.log10(min(positive))), top - 1), top - _DECADES)
            powers = range(top, self.foot - 1, -math.ceil((top - self.foot) / 4))
            self.ticks = [10.0**power for power in powers] + [0.0] * (len(positive) < len(values))
            self.gap = (top - self.foot) / 6
        else:
            low, high = min(values, default=0.0), max(values, default=0.0)
            if high - low <= 1e-9 * abs(high):
                low, high = (low - abs(low) / 100, high + abs(high) / 100) if high else (0.0, 1.0)
            self.ticks = list(MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(low, high))
        ends = [self._scaled(value) for value in (*self.ticks, *values)]
        self.low, self.high = min(ends), max(ends)

    def _scaled(self, value: float) -> float:
        if not self.is_logarithmic:
            return value
        return max(math.log10(value), self.foot) if value > 0 else self.foot - self.gap

    def at(self, value: float) -> float:
        share = (self._scaled(value) - self.low) / (self.high - self.low or 1)
        return round(self.pixels[0] + share * (self.pixels[1] - self.pixels[0]), 1)

    def marks(self) -> list[tuple[float, str]]:
        return [(self.at(tick), _short(tick)) for tick in self.ticks]


def layout(panel: Panel) -> dict[str, Any]:
    left = 92 if panel.rows else 50
    across = _Axis([x for series in panel.series for x in series.x], (left, _RIGHT))
    if panel.rows:
        up = _Axis([], (_TOP, _BOTTOM))
        up.low, up.high = -0.5, len(panel.rows) - 0.5
        y_marks = [(up.at(row), name[:15]) for row, name in enumerate(panel.rows)]
    else:
        values = [y for series in panel.series for y in series.y]
        up = _Axis(values, (_BOTTOM, _TOP), panel.is_logarithmic)
        y_marks = up.marks()
    return {
        "size": (WIDTH, HEIGHT),
        "frame": (left, _TOP, _RIGHT, _BOTTOM),
        "x_marks": across.marks(),
        "y_marks": y_marks,
        "series": [
            (series, [(across.at(x), up.at(y)) for x, y in zip(series.x, series.y, strict=True)])
            for series in panel.series
        ],
    }


def _short(value: float) -> str:
    for size, letter in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if max(size, 1e4) <= abs(value) < 1e12:
            return f"{value / size:.6g}{letter}"
    return f"{value + 0.0:.6g}"
