"""The route on a map, and each stop's windows on a timeline."""

import io
import math
import warnings
from typing import Any, NamedTuple

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator

from heurkit import Result
from heurkit_mtwtsp._model.instance import Instance
from heurkit_mtwtsp._model.stop import Stop, Window
from heurkit_mtwtsp._views.plan import Plan, printable

INK, ROUTE, WINDOW, ALERT = "#1f2933", "#1d6fb8", "#c5dcf0", "#c8372d"
REST, REST_WINDOW = "#b86e00", "#f6e0b8"
_MOST_LABELS = 250
_MOST_NAMES = 25
_NAME_STYLE: dict[str, Any] = {
    "textcoords": "offset points",
    "ha": "center",
    "size": 8,
    "parse_math": False,
    "bbox": {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5},
}
_ROW_INCHES = 0.15
_CLOCK_STEPS = 15, 30, 60, 120, 180, 360, 720, 1440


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
    side = _map_inches(plan)
    figure = Figure((side * 1.15, side), layout="constrained")
    _draw_map(figure.subplots(), plan)
    return figure


def timeline_figure(plan: Plan) -> Figure:
    figure = Figure((10, _timeline_inches(plan)), layout="constrained")
    _draw_timeline(figure.subplots(), plan)
    return figure


def _overview(plan: Plan) -> Figure:
    """The two side by side while the timeline is short, and else the map above."""
    side, height = _map_inches(plan), _timeline_inches(plan)
    if not plan.instance.has_points:
        figure = timeline_figure(plan)
    else:
        is_short = height <= side
        figure = Figure((13, side) if is_short else (11, side + height), layout="constrained")
        axes = (
            figure.subplots(1, 2) if is_short else figure.subplots(2, height_ratios=[side, height])
        )
        _draw_map(axes[0], plan)
        _draw_timeline(axes[1], plan)
    figure.suptitle(plan.headline(), color=INK, parse_math=False)
    return figure


def _map_inches(plan: Plan) -> float:
    return 5.5 if len(plan.instance.stops) <= _MOST_NAMES else 9.5


def _timeline_inches(plan: Plan) -> float:
    count = len(plan.instance.stops) + len(plan.rests)
    return max(3.5, 1.5 + _ROW_INCHES * count) if count <= _MOST_LABELS else 12.0


def _draw_map(axes: Axes, plan: Plan) -> None:
    instance, count = plan.instance, len(plan.instance.stops)
    line = np.array([stop.point for stop in plan.route()], dtype=float).reshape(-1, 2)
    axes.plot(*line.T, color=ROUTE, linewidth=1.3 if count <= _MOST_LABELS else 0.6, zorder=1)
    ends = {stop.point: stop for stop in (instance.end, instance.start) if stop}
    marks = [(stop, "", INK) for stop in ends.values()]
    marks += [(stop, "×", ALERT) for stop, _ in plan.left_out]
    for order, (stop, visit) in enumerate(plan.visits, 1):
        marks.append((stop, str(order), ALERT if visit["penalty"] else ROUTE))
    points = np.array([stop.point for stop, _, _ in marks], dtype=float).reshape(-1, 2)
    edges = [color for _, _, color in marks]
    faces = [INK if color == INK else "white" for color in edges]
    size = 190 if count <= _MOST_NAMES else 150 if count <= _MOST_LABELS else 4
    axes.scatter(points[:, 0], points[:, 1], s=size, c=faces, edgecolors=edges, zorder=2)
    digits = 6 if count > 99 else 8
    sharing: dict[tuple[float, float], list[tuple[Stop, str, str]]] = {}
    for mark, (x, y) in zip(marks, points, strict=True):
        sharing.setdefault((x, y), []).append(mark)
    for (x, y), here in sharing.items():  # several orders of one customer are one dot
        (_, text, color), is_shared = here[-1], len(here) > 1
        if count <= _MOST_LABELS:
            shown = "+" if is_shared and count <= _MOST_NAMES else text
            axes.text(x, y, shown, color=color, size=digits, ha="center", va="center_baseline")
        names = [
            f"{order}. " * (is_shared and order.isdigit()) + _short(stop.label)
            for stop, order, own in here
            if count <= _MOST_NAMES or own == INK
        ]
        if names:
            axes.annotate("\n".join(names), (x, y), (0, 9), color=INK, **_NAME_STYLE)
    _mark_breaks(axes, plan, 2.2 * max(size, 30))
    latitude = float(points[:, 1].mean()) if instance.is_geographic and len(points) else 0.0
    axes.set_aspect(1 / max(math.cos(math.radians(latitude)), 0.05), adjustable="datalim")
    axes.set(
        xlabel="longitude" if instance.is_geographic else "x",
        ylabel="latitude" if instance.is_geographic else "y",
    )
    axes.margins(0.07)
    axes.locator_params(nbins=6)
    _quiet(axes)


def _mark_breaks(axes: Axes, plan: Plan, size: float) -> None:
    names: dict[tuple[float, float], list[str]] = {}
    for rest in plan.rests:
        when = plan.instance.timescale.moment(rest.entry["start"])
        names.setdefault(plan.point_of(rest), []).append(f"{_short(rest.label)}, {when}")
    for point, own in names.items():
        axes.scatter(*point, s=size, c=REST_WINDOW, edgecolors=REST, zorder=1.5)
        axes.annotate("\n".join(own), point, (0, -13), color=REST, va="top", **_NAME_STYLE)


class _Row(NamedTuple):
    name: str
    color: str
    windows: tuple[Window, ...]
    times: tuple[float, ...] = ()
    """The arrival, the start and the end, unless it is left out."""


def _timeline_rows(plan: Plan) -> list[_Row]:
    rows = [
        _Row(
            f"{order}. {_short(stop.label)}",
            ALERT if visit["penalty"] else ROUTE,
            stop.windows,
            (visit["arrival"], visit["start"], visit["departure"]),
        )
        for order, (stop, visit) in enumerate(plan.visits, 1)
    ]
    for label, windows, entry, _ in reversed(plan.rests):
        times = entry["start"], entry["start"], entry["end"]
        rows.insert(entry["stops_before"], _Row(_short(label), REST, windows, times))
    return rows + [
        _Row(f"left out: {_short(stop.label)}", ALERT, () if stop.is_closed else stop.windows)
        for stop, _ in plan.left_out
    ]


def _draw_timeline(axes: Axes, plan: Plan) -> None:
    rows, (first, last) = _timeline_rows(plan), _time_range(plan)
    is_labeled = len(rows) <= _MOST_LABELS
    width = 7 if is_labeled else 700 / len(rows)
    bars = [
        ([(max(a, first), y), (min(max(b, a + (last - first) / 500), last), y)], row.color == REST)
        for y, row in enumerate(rows, 1)
        for a, b in row.windows
        if b >= first and a <= last
    ]
    for is_rest, color, label in ((False, WINDOW, "window"), (True, REST_WINDOW, None)):
        own = [bar for bar, kind in bars if kind == is_rest]
        axes.add_collection(LineCollection(own, colors=color, linewidths=width, label=label))
    for color, label in ((ROUTE, "visit"), (ALERT, "off its window"), (REST, "break")):
        timed = [
            (y, *row.times) for y, row in enumerate(rows, 1) if row.times and row.color == color
        ]
        if timed:
            y, arrival, start, end = np.transpose(timed)
            waits = "wait" if color == ROUTE else ""
            axes.hlines(y, arrival, start, colors=INK, linewidths=0.8, linestyles=":", label=waits)
            axes.hlines(y, start, end, colors=color, linewidths=min(width, 4))
            axes.scatter(start, y, s=18 if is_labeled else 2, color=color, label=label, zorder=3)
    if is_labeled:
        axes.set_yticks(range(1, len(rows) + 1), [row.name for row in rows], parse_math=False)
        for tick, row in zip(axes.get_yticklabels(), rows, strict=True):
            tick.set_color(INK if row.color == ROUTE else row.color)
    axes.set(xlim=(first, last), ylim=(len(rows) + 0.8, 0.2))
    _mark_times(axes, plan, last - first)
    axes.tick_params(labeltop=len(rows) > _MOST_NAMES)
    axes.legend(loc="upper right", fontsize=8, framealpha=0.9)
    _quiet(axes)


def _time_range(plan: Plan) -> tuple[float, float]:
    """The drive and the windows near it, without a long wait before the first one."""
    ends = [end for stop in plan.instance.stops for window in stop.windows for end in window]
    starts = [visit["start"] for _, visit in plan.visits] or [plan.solution["departure"]]
    length = max(plan.solution["finish"] - starts[0], 1.0)
    first = max(plan.solution["departure"], starts[0] - length)
    last = max([plan.solution["finish"], *(end for end in ends if end <= first + 3 * length)])
    last = max(min(last, plan.instance.shift[1]), plan.solution["finish"], first + 1e-3)
    for rest in plan.rests:
        first, last = min(first, rest.entry["start"]), max(last, rest.entry["end"])
    return first - (last - first) / 100, last + (last - first) / 100


def _mark_times(axes: Axes, plan: Plan, length: float) -> None:
    scale = plan.instance.timescale
    if scale.style == "number":
        axes.xaxis.set_major_locator(MaxNLocator(7))
        axes.set_xlabel(scale.unit or "time")
    else:
        fitting = (step for step in _CLOCK_STEPS if length / step <= 7)
        axes.xaxis.set_major_locator(
            MultipleLocator(next(fitting, 1440 * math.ceil(length / 1440 / 7)))
        )
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda time, _: scale.moment(time).replace(" ", "\n"))
    )
    axes.grid(axis="x", color="#e4e7eb")
    axes.set_axisbelow(True)


def _quiet(axes: Axes) -> None:
    axes.tick_params(labelsize=8, length=2)
    axes.spines[:].set_color("#cbd2d9")


def _short(name: str) -> str:
    return printable(name if len(name) <= 28 else f"{name[:27]}…")
