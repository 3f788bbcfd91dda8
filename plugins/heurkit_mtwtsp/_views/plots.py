"""The map and the timeline as figures."""

import io
import warnings

from matplotlib import rc_context
from matplotlib.figure import Figure

from heurkit import Result
from heurkit_mtwtsp._model.instance import Instance
from heurkit_mtwtsp._views.colors import INK
from heurkit_mtwtsp._views.map import draw_map, map_inches
from heurkit_mtwtsp._views.plan import Plan
from heurkit_mtwtsp._views.timeline import draw_timeline, timeline_inches


def write_png(instance: Instance, result: Result) -> bytes:
    return render(_overview(Plan(instance, result)), "png")


def write_svg(instance: Instance, result: Result) -> bytes:
    return render(_overview(Plan(instance, result)), "svg")


def render(figure: Figure, kind: str) -> bytes:
    file = io.BytesIO()
    # SVG keeps text as text, so the viewer's fonts cover scripts that matplotlib's lack.
    with rc_context({"svg.fonttype": "none"}), warnings.catch_warnings(action="ignore"):
        figure.savefig(
            file, format=kind, dpi=120, metadata={"Date": None} if kind == "svg" else None
        )
    return file.getvalue()


def map_figure(plan: Plan) -> Figure:
    side = map_inches(plan)
    figure = Figure((side * 1.15, side), layout="constrained")
    draw_map(figure.subplots(), plan)
    return figure


def timeline_figure(plan: Plan) -> Figure:
    figure = Figure((10, timeline_inches(plan)), layout="constrained")
    draw_timeline(figure.subplots(), plan)
    return figure


def _overview(plan: Plan) -> Figure:
    """The two side by side while a tour's timeline is short, and else the map above."""
    side, height = map_inches(plan), timeline_inches(plan)
    if not plan.instance.has_points:
        figure = timeline_figure(plan)
    else:
        is_short = height <= side and not plan.is_fleet
        figure = Figure((13, side) if is_short else (11, side + height), layout="constrained")
        axes = (
            figure.subplots(1, 2) if is_short else figure.subplots(2, height_ratios=[side, height])
        )
        draw_map(axes[0], plan)
        draw_timeline(axes[1], plan)
    figure.suptitle(plan.headline(), color=INK, parse_math=False)
    return figure
