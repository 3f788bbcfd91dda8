"""Lays a panel out as shapes, which the page and the pictures both draw.

A report has hundreds of small plots. As shapes they take a fraction of the time and the bytes
that matplotlib's axes would.
"""

import math
import unicodedata
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from heurkit._report.axis import Axis
from heurkit._report.panels import Panel, Pen, Series

Point: TypeAlias = tuple[float, float]

WIDTH, TEXT_SIZE, DOT_RADIUS = 300, 10, 2.4
_TOP, _RIGHT, _PLOT_HEIGHT, _LINE = 22, WIDTH - 12, 150, 14
_KEY_WIDTH, _LONGEST_ROW = 20, 130


class Text(NamedTuple):
    x: float
    y: float
    text: str
    align: Literal["left", "center", "right"] = "left"


class Stroke(NamedTuple):
    pen: Pen
    line: list[Point]
    band: list[Point]
    dots: list[tuple[Point, bool]]


class Chart:
    """A panel's shapes. y runs downward, as in SVG, and `strokes` are clipped to `frame`."""

    def __init__(self, panel: Panel) -> None:
        self._x_axis = Axis([x for one in panel.series for x in one.x], panel.x_ticks)
        self._y_axis = _y_axis(panel)
        self._is_downward = panel.rows is not None
        left = 10 + math.ceil(max(_width(text) for _, text in self._y_axis.ticks))
        height = _PLOT_HEIGHT if panel.rows is None else max(60, 20 * len(panel.rows))
        self.frame = max(left, 34), _TOP, _RIGHT, _TOP + height
        self.grid: list[tuple[Point, Point]] = []
        self.texts = [Text(4, 13, _elide(panel.title, WIDTH - 8))]
        self.strokes = [self._stroke(series) for series in panel.series]
        self.keys: list[Stroke] = []
        self.height = _TOP + height + 34
        self._mark_axes(panel.x_label)
        self._add_legend([series for series in panel.series if series.pen.name])

    def _at(self, x: float, y: float) -> Point:
        left, top, right, bottom = self.frame
        # Viewers misdraw a line that runs very far beyond the frame.
        up = max(-50.0, min(self._y_axis.share(y), 50.0))
        return (
            round(left + self._x_axis.share(x) * (right - left), 1),
            round(top + (up if self._is_downward else 1 - up) * (bottom - top), 1),
        )

    def _stroke(self, series: Series) -> Stroke:
        def points(y: Sequence[float]) -> list[Point]:
            return [self._at(*point) for point in zip(series.x, y, strict=True)]

        line = points(series.y)
        band = points(series.band[0]) + points(series.band[1])[::-1] if series.band else []
        dots = list(zip(line, series.dots, strict=True)) if series.dots else []
        return Stroke(series.pen, line if series.is_joined else [], band, dots)

    def _mark_axes(self, x_label: str) -> None:
        left, top, right, bottom = self.frame
        taken = -math.inf
        for value, text in sorted(self._x_axis.ticks):
            x, half = self._at(value, 0)[0], _width(text) / 2
            self.grid.append(((x, top), (x, bottom)))
            if (middle := min(x, WIDTH - half)) - half > taken:
                self.texts.append(Text(middle, bottom + 13, text, "center"))
                taken = middle + half + 1
        for value, text in self._y_axis.ticks:
            y = self._at(0, value)[1]
            self.grid.append(((left, y), (right, y)))
            self.texts.append(Text(left - 5, y + 3.5, text, "right"))
        middle = min((left + right) / 2, WIDTH - _width(x_label := _elide(x_label, WIDTH)) / 2)
        self.texts.append(Text(middle, bottom + 27, x_label, "center"))

    def _add_legend(self, named: Sequence[Series]) -> None:
        x = float(WIDTH)
        for series in {one.pen: one for one in named}.values():
            name = _elide(series.pen.name, WIDTH - 2 * _KEY_WIDTH)
            if x + _KEY_WIDTH + _width(name) > WIDTH - 4:
                x, self.height = 6, self.height + _LINE
            y = self.height - 9.0
            line = [(x, y), (x + _KEY_WIDTH - 4, y)] if series.is_joined else []
            dots = [((x + _KEY_WIDTH / 2 - 2, y), True)] if series.dots else []
            self.keys.append(Stroke(series.pen, line, [], dots))
            self.texts.append(Text(x + _KEY_WIDTH, y + 3.5, name))
            x = round(x + _KEY_WIDTH + _width(name) + 10, 1)


def _y_axis(panel: Panel) -> Axis:
    if panel.rows is not None:
        names = [(row, _elide(name, _LONGEST_ROW)) for row, name in enumerate(panel.rows)]
        return Axis([-0.4, len(names) - 0.6], names)
    heights = [y for series in panel.series for line in series.lines for y in line]
    return Axis(panel.y_range or heights, is_logarithmic=panel.is_logarithmic)


def _width(text: str) -> float:
    """The estimated width of a text, since the viewer chooses a page's font."""

    def ems(character: str) -> float:
        if unicodedata.east_asian_width(character) in "WF" or character in "mwMW%":
            return 1
        return 0.36 if character in " .,:'()-fijlrt" else 0.72 if character.isupper() else 0.63

    return TEXT_SIZE * sum(map(ems, text))


def _elide(text: str, width: float) -> str:
    """Shorten a text in the middle, since similar names mostly differ at one end."""
    text = "".join(character if character.isprintable() else " " for character in text)
    cut, kept = text, min(len(text), 100) // 2
    while _width(cut) > width:
        cut, kept = f"{text[:kept]}…{text[-kept:]}", kept - 1
    return cut
