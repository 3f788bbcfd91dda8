"""Draws routes on a map, each in its color."""

import math
from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from heurkit import lettering
from heurkit_routing._model.stop import Stop
from heurkit_routing_io._views import drawing
from heurkit_routing_io._views.colors import ALERT, BREAK, BREAK_WINDOW, INK, PASSED_OVER, color_of
from heurkit_routing_io._views.columns import ROUTE_MEASURES
from heurkit_routing_io._views.geometry import RouteGeometry
from heurkit_routing_io._views.itinerary import Itinerary
from heurkit_routing_io._views.labels import Badge, Labels
from heurkit_routing_io._views.plan import Plan
from heurkit_routing_io._views.visits import full_label

_MOST_IN_LEGEND = 30
_LEGEND_STYLE: dict[str, Any] = {
    "title": "Vehicle",
    "loc": "upper left",
    "bbox_to_anchor": (1, 1),
    "frameon": False,
    "fontsize": 8,
    "title_fontsize": 8,
}
_MOST_COVERED = 0.2
"""The share of a map that numbers may take."""
_CREDIT = "Roads © OpenStreetMap contributors"


class Map:
    """A map of the routes in `geometries`, by number.

    Only the map of the whole plan shows the unserved stops and the depots of other vehicles.
    """

    def __init__(self, plan: Plan, geometries: Mapping[int, RouteGeometry], is_whole: bool) -> None:
        self._plan, self._geometries = plan, geometries
        routes = [geometry.route for geometry in geometries.values()]
        own = [one.place for route in routes for one in route.visits if not one.order]
        own += [end for one in routes for end in (one.vehicle.end, one.vehicle.start) if end]
        all_depots, left_out = (plan.instance.depots, plan.left_out) if is_whole else ((), [])
        depots = {one.point: one for one in (*all_depots, *own)}
        self._depots = [_badge(stop, "", INK, INK) for stop in depots.values()]
        self._left_out = [_badge(stop, "×", ALERT) for stop, _ in left_out]
        passed_over = (row.place for row in plan.unserved.rows_by_choice() if is_whole)
        self._passed_over = [_badge(stop, "", PASSED_OVER) for stop in passed_over if stop]
        self._visits = [
            _badge(stop, str(order), ALERT if visit["penalty"] else color_of(number))
            for number, geometry in geometries.items()
            for stop, visit, order in geometry.route.stops
        ]
        self._count = len(self._visits) + len(self._left_out)
        # One vehicle's map stands under its list, which has the names.
        self._names_stops = is_whole and self._count <= drawing.MOST_NAMES

    def draw(self, axes: Axes) -> None:
        """Draw the map. This must come last in its figure, since `Labels` freezes the layout."""
        self._draw_routes(axes)
        self._add_key(axes)
        self._frame(axes)
        labels = Labels(axes)
        diameter = self._number(labels)
        for geometry in self._geometries.values() if self._count <= drawing.MOST_NAMES else ():
            for pause in geometry.route.breaks:
                start = geometry.route.scale.moment(pause.data["start"])
                text = f"{drawing.truncated(pause.label)}, {start}"
                labels.name(geometry.point_of(pause), text, BREAK, diameter / 2 + 3)
        if 1 < len(self._geometries) <= _MOST_IN_LEGEND:
            self._name_routes(labels, diameter)
        if self._names_stops and len(self._passed_over) <= drawing.MOST_NAMES:
            for badge in self._passed_over:
                labels.name(badge.point, badge.name, badge.color, 3)

    def _draw_routes(self, axes: Axes) -> None:
        is_dense = self._count > drawing.MOST_LABELS or (
            self._count > drawing.MOST_NAMES and drawing.is_narrow(axes)
        )
        for number, geometry in self._geometries.items():
            color = color_of(number)
            axes.plot(*geometry.line.T, color=color, lw=0.7 if is_dense else 1.2, zorder=1)
            steps = LineCollection(geometry.access_legs(), colors=color, lw=0.7, ls=":")
            axes.add_collection(steps, autolim=False)
        others = self._left_out + self._depots
        for badges, size in ((self._visits, 4 if is_dense else 10), (others, 20)):
            x, y = np.reshape([badge.point for badge in badges], (-1, 2)).T
            axes.scatter(x, y, size, [badge.color for badge in badges], lw=0, zorder=2)
        if self._passed_over:
            x, y = np.transpose([badge.point for badge in self._passed_over])
            size = 6 if len(self._passed_over) > drawing.MOST_NAMES else 24
            axes.scatter(x, y, size, "white", edgecolors=PASSED_OVER, lw=0.7, zorder=0.5)
        geometries = self._geometries.values()
        breaks = [one.point_of(pause) for one in geometries for pause in one.route.breaks]
        x, y = np.reshape(breaks, (-1, 2)).T
        axes.scatter(x, y, 70 if is_dense else 380, BREAK_WINDOW, edgecolors=BREAK, zorder=1.5)

    def _add_key(self, axes: Axes) -> None:
        """Name the vehicles in a title or a legend, unless the instance has only one."""
        if self._passed_over:
            roles = " or ".join(listing.role for listing in self._plan.unserved.by_choice)
            axes.set_title(f"○ {roles}", loc="right", size=8, color=PASSED_OVER)
        names = [drawing.truncated(geometry.route.name) for geometry in self._geometries.values()]
        if len(names) == 1 and self._plan.is_fleet:
            side: Literal["left", "center"] = "left" if self._passed_over else "center"
            axes.set_title(f"Vehicle {names[0]}", loc=side, size=9, **lettering(names[0]))
        elif 1 < len(names) <= _MOST_IN_LEGEND and not drawing.is_narrow(axes):
            routes = (geometry.route for geometry in self._geometries.values())
            entries = [name + self._measures(own) for name, own in zip(names, routes, strict=True)]
            for text in axes.legend(axes.lines, entries, **_LEGEND_STYLE).get_texts():
                text.set(**lettering(text.get_text()))

    def _measures(self, route: Itinerary) -> str:
        """A route's distance and load, as a line below its name if the legend has room."""
        columns = (one for one in ROUTE_MEASURES if one.key in ("distance", "delivery"))
        text = "; ".join(
            filter(None, (self._plan.cells.text(one, route.totals) for one in columns))
        )
        has_room = 2 * len(self._geometries) <= _MOST_IN_LEGEND
        return f"\n{drawing.truncated(text, 32)}" if text and has_room else ""

    def _frame(self, axes: Axes) -> None:
        instance, badges = self._plan.instance, self._depots + self._visits + self._left_out
        latitudes = [badge.point[1] for badge in badges if instance.is_geographic] or [0.0]
        stretch = 1 / max(math.cos(math.radians(np.mean(latitudes))), 0.05)
        axes.set_aspect(stretch, adjustable="datalim")
        names = ("longitude", "latitude") if instance.is_geographic else ("x", "y")
        axes.set_xlabel(f"{names[0]}   ({_CREDIT})" if self._plan.is_by_road else names[0], size=8)
        axes.set_ylabel(names[1], size=8)
        axes.margins(0.07)
        axes.locator_params(nbins=4 if drawing.is_narrow(axes) else 6)
        axes.ticklabel_format(style="plain", useOffset=False)
        drawing.style_axes(axes)

    def _number(self, labels: Labels) -> float:
        """Number the stops. If not all fit, a tour shows every nth number, and a fleet none."""
        digits = max((len(badge.text) for badge in self._visits), default=1)
        size = 8 if self._count <= drawing.MOST_NAMES else 7
        diameter = size * (1.8 if digits < 3 else 0.72 * digits + 0.2)
        room = _MOST_COVERED * labels.area / diameter**2
        steps = (1,) if len(self._geometries) > 1 else (1, 2, 5, 10, 20, 50, 100, 200, 500)
        step = next((step for step in steps if self._count / step <= room), None)
        shown = self._depots[: int(room)]
        if step:
            shown += [one for one in self._visits if one.text == "1" or int(one.text) % step == 0]
        shown += self._left_out if len(self._left_out) <= room else []
        spots = labels.badges(shown, diameter, size)
        named = shown if self._names_stops else self._depots[: drawing.MOST_NAMES]
        for badge, spot in zip(named, spots, strict=False):
            labels.name(spot, badge.name, INK, diameter / 2)
        return diameter

    def _name_routes(self, labels: Labels, diameter: float) -> None:
        """Name each route at its far end, since twenty colors are hard to tell apart."""
        for number, geometry in self._geometries.items():
            points = [stop.point for stop in geometry.route.places() if stop.point]
            for point in sorted(points, key=lambda point: -math.dist(point, points[0]))[:5]:
                name = drawing.truncated(geometry.route.name, 14)
                if labels.name(point, name, color_of(number), diameter / 2, weight="bold"):
                    break


def _badge(stop: Stop, text: str, color: str, face: str = "white") -> Badge:
    assert stop.point
    return Badge(stop.point, text, drawing.truncated(full_label(stop), 22), color, face)
