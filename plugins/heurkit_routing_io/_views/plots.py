"""The map and the timeline as figures."""

import io
import logging
import warnings
from collections.abc import Mapping

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.text import Text

from heurkit import Result, lettering, undrawable
from heurkit_routing._model.instance import Instance
from heurkit_routing_io._views.colors import INK
from heurkit_routing_io._views.drawing import MOST_NAMES, truncated
from heurkit_routing_io._views.geometry import RouteGeometry, geometries_of
from heurkit_routing_io._views.map import Map
from heurkit_routing_io._views.plan import Plan
from heurkit_routing_io._views.timeline import ALL, draw_timeline, timeline_inches

_LONGEST_LINE = 100


def write_png(instance: Instance, result: Result) -> bytes:
    figure = _overview(Plan(instance, result))
    if lacking := undrawable("".join(text.get_text() for text in figure.findobj(Text))):
        logging.getLogger("heurkit").warning(
            "No installed font has %s, so the picture shows boxes. Install one, such as Noto, or "
            "write .svg or .html, which use the fonts of whoever opens them.",
            lacking[:10],
        )
    return render(figure, "png")


def write_svg(instance: Instance, result: Result) -> bytes:
    return render(_overview(Plan(instance, result)), "svg")


def render(figure: Figure, kind: str) -> bytes:
    file = io.BytesIO()
    # SVG keeps text as text, so the viewer's fonts cover scripts that this machine's lack.
    with rc_context({"svg.fonttype": "none"}), warnings.catch_warnings(action="ignore"):
        figure.savefig(
            file, format=kind, dpi=120, metadata={"Date": None} if kind == "svg" else None
        )
    return file.getvalue()


def map_figure(
    plan: Plan,
    geometries: Mapping[int, RouteGeometry],
    width: float,
    height: float,
    is_whole: bool = True,
) -> Figure:
    figure = Figure((width, height), layout="constrained")
    with warnings.catch_warnings(action="ignore"):  # missing glyphs, as in `render`
        Map(plan, geometries, is_whole).draw(figure.subplots())
    return figure


def timeline_figure(plan: Plan, width: float = 10, rows: slice = ALL) -> Figure:
    figure = Figure((width, timeline_inches(plan, rows)), layout="constrained")
    draw_timeline(figure.subplots(), plan, rows)
    return figure


def _overview(plan: Plan) -> Figure:
    """The map and the timeline: side by side for a short tour, and otherwise stacked."""
    side, height = 5.5 if len(plan.instance.stops) <= MOST_NAMES else 10, timeline_inches(plan)
    is_short = height <= side == 5.5 and not plan.is_fleet
    if not plan.instance.has_points:
        figure = timeline_figure(plan)
        _add_title(figure, plan)
        return figure
    figure = Figure((13, side) if is_short else (11, side + height), layout="constrained")
    _add_title(figure, plan)
    axes = figure.subplots(1, 2) if is_short else figure.subplots(2, height_ratios=[side, height])
    draw_timeline(axes[1], plan)
    with warnings.catch_warnings(action="ignore"):
        Map(plan, dict(enumerate(geometries_of(plan))), is_whole=True).draw(axes[0])
    return figure


def _add_title(figure: Figure, plan: Plan) -> None:
    headline = plan.headline()
    if len(headline) > _LONGEST_LINE:
        headline = headline.replace("; ", ";\n", 1)
    title = "\n".join([headline, *(truncated(line, _LONGEST_LINE) for line in plan.fleet_usage())])
    figure.suptitle(title, color=INK, **lettering(title))
