"""Plots and tables as plain data, for pages, pictures and LaTeX."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import attrs

# Okabe and Ito's colors, which stay apart under color blindness.
_COLORS = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#999933"
_DASHES = (), (5, 2), (1.5, 1.5), (6, 2, 1.5, 2), (9, 3)

BETTER, WORSE = "▲", "▼"


class Pen(NamedTuple):
    name: str = ""
    color: str = _COLORS[0]
    dashes: tuple[float, ...] = ()


def pen(number: int, name: str) -> Pen:
    """The line style of series `number`. Dashes differ too, for grayscale print."""
    return Pen(name, _COLORS[number % len(_COLORS)], _DASHES[number % len(_DASHES)])


def jitter(index: int) -> float:
    """An offset of up to 0.3 either way, which keeps a row of dots evenly apart."""
    return 0.6 * ((index * 0.618034 + 0.5) % 1 - 0.5)


@attrs.frozen
class Series:
    pen: Pen
    x: Sequence[float]
    y: Sequence[float]
    band: tuple[Sequence[float], Sequence[float]] | None = None
    dots: Sequence[bool] | None = None
    """A dot for each point, filled or hollow."""
    is_joined: bool = True

    @property
    def lines(self) -> list[Sequence[float]]:
        """The heights of the curve, and of its band's edges."""
        return [self.y, *(self.band or ())]


@attrs.frozen
class Panel:
    name: str
    title: str
    x_label: str
    series: Sequence[Series]
    is_logarithmic: bool = False
    y_range: tuple[float, float] | None = None
    """The visible range, outside which data is clipped."""
    x_ticks: Sequence[tuple[float, str]] | None = None
    rows: Sequence[str] | None = None
    """The row labels of a horizontal dot plot, at y = 0, 1, 2 and so on from the top."""

    @property
    def is_flat(self) -> bool:
        """Whether the panel shows only constant lines, or dots that all have one value."""
        if self.rows is not None:
            return _is_level([x for series in self.series for x in series.x])
        return all(_is_level(line) for series in self.series for line in series.lines)


class Table(NamedTuple):
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    texts: Sequence[int] = (0,)
    """The left-aligned columns."""
    note: str = ""


def _is_level(values: Sequence[float]) -> bool:
    return not values or max(values) - min(values) <= 1e-9 * max(map(abs, values))


def format_number(number: float | None) -> str:
    """Two decimals for a large number, four digits for a small one, and "" for None or NaN."""
    if number is None or not math.isfinite(number):
        return ""
    if abs(number) >= 1e12 or abs(number) < 10:
        return f"{number + 0.0:.4g}"
    return f"{number:.2f}".rstrip("0").removesuffix(".")
