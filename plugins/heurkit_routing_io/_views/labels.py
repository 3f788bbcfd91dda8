"""Places numbers and names on a map so that they do not overlap."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from heurkit import Values, lettering
from heurkit_routing._model.stop import Point

_RINGS = np.array(
    [
        (ring * math.cos(angle), ring * math.sin(angle))
        for ring in np.arange(1, 9, 0.5)
        for angle in np.linspace(0, 2 * math.pi, int(8 * ring), endpoint=False) + math.pi / 2
    ]
)
"""The candidate offsets around a point, nearest first."""
_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_BACKDROP = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.5}


class Badge(NamedTuple):
    point: Point
    text: str
    name: str
    color: str
    face: str = "white"


class Labels:
    """Places labels, measuring in points. It freezes the layout, so draw all else first."""

    def __init__(self, axes: Axes) -> None:
        figure = axes.get_figure(root=True)
        assert figure
        if layout := figure.get_layout_engine():
            for _ in range(2):  # the aspect can change the ticks, and so the margins
                layout.execute(figure)
                axes.apply_aspect()
        figure.set_layout_engine("none")
        self._axes, self._scale = axes, 72 / figure.dpi
        self._frame = axes.bbox.get_points() * self._scale
        self._centers, self._halves = np.empty((0, 2)), np.empty((0, 2))
        self.area = float(np.diff(self._frame, axis=0).prod())

    def badges(self, badges: Sequence[Badge], diameter: float, size: float) -> list[Point]:
        """Draw each badge on its point, or nearby with a leader line. Return the positions."""
        half, anchors = np.full(2, diameter / 2), [self._shown(badge.point) for badge in badges]
        spots = [self._claim(anchor[None], half) for anchor in anchors]
        spots = [
            self._claim(anchor + diameter * _RINGS, half) if spot is None else spot
            for anchor, spot in zip(anchors, spots, strict=True)
        ]
        placed = [(b, self._data(s)) for b, s in zip(badges, spots, strict=True) if s is not None]
        colors, faces = [b.color for b, _ in placed], [b.face for b, _ in placed]
        leaders = [(badge.point, spot) for badge, spot in placed]
        self._axes.add_collection(
            LineCollection(leaders, colors="#52606d", linewidths=0.5, zorder=2), autolim=False
        )
        self._axes.set_autoscale_on(False)
        x, y = np.reshape([spot for _, spot in placed], (-1, 2)).T
        self._axes.scatter(x, y, (diameter - 1) ** 2, faces, edgecolors=colors, lw=0.9, zorder=4)
        style: dict[str, Any] = {"size": size, "ha": "center", "va": "center_baseline", "zorder": 5}
        for badge, spot in placed:
            self._axes.text(*spot, badge.text, color=badge.color, **style)
        return [b.point if s is None else self._data(s) for b, s in zip(badges, spots, strict=True)]

    def name(self, point: Point, text: str, color: str, gap: float, **style: Any) -> bool:
        """Write a name at a `gap` from a point, and return whether there was room."""
        style = {"size": 8, "ha": "center", "va": "center", "zorder": 3, **style, **lettering(text)}
        label = self._axes.text(*point, text, color=color, bbox=_BACKDROP, **style)
        half = np.multiply(label.get_window_extent().size, self._scale / 2) + 0.5
        anchor = self._shown(point)
        spots = anchor + _SIDES * (half + gap)
        spots[:2, 0] = np.clip(anchor[0], *self._within(half)[:, 0])  # slid inward at an edge
        if (spot := self._claim(spots, half)) is None:
            label.remove()
        else:
            label.set_position(self._data(spot))
        return spot is not None

    def _claim(self, spots: Values, half: Values) -> Values | None:
        """Reserve the first of `spots` that has room for a box, and return it."""
        low, high = self._within(half)
        is_apart = np.abs(spots[:, None] - self._centers) >= self._halves + half - 1e-6
        is_inside = np.all((low <= spots) & (spots <= high), axis=1)
        is_free = is_inside & np.all(is_apart.any(axis=2), axis=1)
        if not is_free.any():
            return None
        spot: Values = spots[is_free.argmax()]
        self._centers = np.vstack([self._centers, spot])
        self._halves = np.vstack([self._halves, half])
        return spot

    def _within(self, half: Values) -> Values:
        """The corners between which the center of a box may lie."""
        return np.array([self._frame[0] + half, self._frame[1] - half])

    def _shown(self, point: Point) -> Values:
        return np.asarray(self._axes.transData.transform(point) * self._scale)

    def _data(self, spot: Values) -> Point:
        x, y = self._axes.transData.inverted().transform(spot / self._scale)
        return float(x), float(y)
