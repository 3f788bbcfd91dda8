"""Draws a timeline: of each stop's windows for one vehicle, or of each route for a fleet."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator

from heurkit import lettering
from heurkit_routing._model.timescale import MINUTES_PER_DAY, Timescale
from heurkit_routing._model.windows import Window
from heurkit_routing_io._common.sequences import even_slices
from heurkit_routing_io._views import drawing
from heurkit_routing_io._views.colors import (
    ALERT,
    BREAK,
    BREAK_WINDOW,
    INK,
    PASSED_OVER,
    RELOAD,
    ROUTE,
    SHIFT,
    WINDOW,
    color_of,
)
from heurkit_routing_io._views.itinerary import Itinerary, reload_label
from heurkit_routing_io._views.plan import Plan
from heurkit_routing_io._views.visits import full_label

_ROW_INCHES, _VEHICLE_INCHES = 0.15, 0.24
_CLOCK_STEPS = 15, 30, 60, 120, 180, 360, 720, 1440
_MOST_VEHICLES = 80
_PAGE_HEIGHT = 8.2
"""The height of the rows that fit on a sheet of paper."""
_KINDS_OF_ROW = {ROUTE: "visit", ALERT: "off its window", BREAK: "break", RELOAD: "reload"}
ALL = slice(None)


def pages_of(plan: Plan) -> list[slice]:
    """The rows in even parts that each fit on a page, unless they are too many to be named."""
    count, most = _count_rows(plan), _MOST_VEHICLES if plan.is_fleet else drawing.MOST_LABELS
    inches = count * (_VEHICLE_INCHES if plan.is_fleet else _ROW_INCHES)
    parts = math.ceil(inches / _PAGE_HEIGHT) if 0 < count <= most else 1
    return even_slices(count, parts)


def _count_rows(plan: Plan) -> int:
    return len(plan.routes if plan.is_fleet else _timeline_rows(plan))


def timeline_inches(plan: Plan, part: slice = ALL) -> float:
    count = len(range(_count_rows(plan))[part])
    if plan.is_fleet:
        return 1.1 + _VEHICLE_INCHES * min(max(count, 3), _MOST_VEHICLES)
    return max(3.5, 1.0 + _ROW_INCHES * count) if count <= drawing.MOST_LABELS else 9.0


def draw_timeline(axes: Axes, plan: Plan, part: slice = ALL) -> None:
    first, last = (_draw_vehicles if plan.is_fleet else _draw_stops)(axes, plan, part)
    axes.set_xlim(first, last)
    _mark_times(axes, plan, last - first)
    drawing.style_axes(axes)


def _draw_vehicles(axes: Axes, plan: Plan, part: slice) -> Window:
    """Draw a row for each route. Routes on different days share one time-of-day axis."""
    routes, is_dated = plan.routes, plan.instance.timescale.style == "date"
    width = 9 * min(1.0, _MOST_VEHICLES / max(1, len(routes)))
    offsets = [
        r.data["departure"] // MINUTES_PER_DAY * MINUTES_PER_DAY if is_dated else 0 for r in routes
    ]
    spans = [np.array(_span(route)) - day for route, day in zip(routes, offsets, strict=True)]
    first, last = (np.min(spans), np.max(spans)) if routes else (0.0, 1.0)
    margin = max(last - first, 1e-3) / 50
    shown = range(len(routes))[part]
    for y, route, day in zip(shown, routes[part], offsets[part], strict=True):
        color = color_of(y)
        breaks = [(pause.data["start"], pause.data["end"]) for pause in route.breaks]
        served, reloads = list[Window](), list[Window]()
        for _, visit, order in route.visits:
            end = max(visit["departure"], visit["start"] + margin / 8)
            (served if order else reloads).append((visit["start"], end))
        for bars, bar_color, bar_width in (
            ([np.clip(route.vehicle.shift, None, day + last + margin)], SHIFT, 1.4 * width),
            (route.leg_times, color, width / 6),
            (served, color, width),
            (reloads, RELOAD, 1.4 * width),
            (breaks, INK, width / 2),
        ):
            lines = [[(a - day, y), (b - day, y)] for a, b in bars]
            axes.add_collection(LineCollection(lines, colors=bar_color, linewidths=bar_width))
    named = shown[:: math.ceil(max(1, len(routes)) / _MOST_VEHICLES)]
    _name_rows(axes, {y: routes[y].name for y in named})
    axes.set_ylim((shown[-1] + 0.7, shown[0] - 0.7) if routes else (1, 0))
    axes.set_ylabel("vehicle", size=8)
    keys = {"shift": (SHIFT, 9), "driving": (ROUTE, 1.5), "visit": (ROUTE, 7)}
    keys |= {"break": (INK, 4)} if any(route.breaks for route in routes) else {}
    keys |= {"reload": (RELOAD, 9)} if any(route.data.get("reloads") for route in routes) else {}
    handles = [
        Line2D([], [], color=c, linewidth=w, solid_capstyle="butt") for c, w in keys.values()
    ]
    _add_legend(axes, handles, keys)
    return first - margin, last + margin


def _name_rows(axes: Axes, names: dict[int, str]) -> None:
    most = 16 if drawing.is_narrow(axes) else 32
    axes.set_yticks(list(names), [drawing.truncated(name, most) for name in names.values()])
    for tick in axes.get_yticklabels():
        tick.set(**lettering(tick.get_text()))


def _add_legend(axes: Axes, *entries: Any, lift: float = 0) -> None:
    """Put a legend above the axes, raised by `lift` lines."""
    style: dict[str, Any] = {"columnspacing": 0.9, "handlelength": 1.2, "handletextpad": 0.4}
    style |= {
        "borderaxespad": 0.1 + lift,
        "frameon": False,
        "ncols": 3 if drawing.is_narrow(axes) else 5,
    }
    axes.legend(*entries, loc="lower right", bbox_to_anchor=(1, 1), fontsize=8, **style)


def _span(route: Itinerary) -> Window:
    times = [pause.data[key] for pause in route.breaks for key in ("start", "end")]
    times += route.data["departure"], route.data["finish"]
    return min(times), max(times)


class _Row(NamedTuple):
    name: str
    color: str
    windows: Sequence[Window]
    times: tuple[float, ...] = ()
    """The arrival, the start and the end. Empty for a stop that is not served."""


def _timeline_rows(plan: Plan) -> list[_Row]:
    """The visits, the breaks and the unserved stops, but not many that are absent by choice."""
    (route,) = plan.routes
    rows = []
    for stop, visit, order in route.visits:
        times = visit["arrival"], visit["start"], visit["departure"]
        if order:
            color = ALERT if visit["penalty"] else ROUTE
            rows.append(_Row(f"{order}. {full_label(stop)}", color, stop.windows, times))
        else:
            rows.append(_Row(reload_label(stop), RELOAD, (), times))
    for pause in reversed(route.breaks):
        times = pause.data["start"], pause.data["start"], pause.data["end"]
        rows.insert(pause.leg, _Row(pause.label, BREAK, pause.windows, times))
    short = (one for one in plan.unserved.by_choice if len(one.rows) <= drawing.MOST_NAMES)
    for listing in (plan.unserved.left_out, *short):
        color = ALERT if listing.role == "left out" else PASSED_OVER
        rows += [
            _Row(f"{listing.role}: {full_label(one)}", color, () if one.is_closed else one.windows)
            for one in (row.place for row in listing.rows if row.place)
        ]
    return rows


def _draw_stops(axes: Axes, plan: Plan, part: slice) -> Window:
    rows, (first, last) = _timeline_rows(plan)[part], _time_range(plan)
    is_labeled = len(rows) <= drawing.MOST_LABELS
    width = 7 if is_labeled else 560 / len(rows)
    bars = [
        ([(max(a, first), y), (min(max(b, a + (last - first) / 500), last), y)], row.color == BREAK)
        for y, row in enumerate(rows, 1)
        for a, b in row.windows
        if b >= first and a <= last
    ]
    for is_break, color, label in ((False, WINDOW, "window"), (True, BREAK_WINDOW, None)):
        segments = [bar for bar, kind in bars if kind == is_break]
        axes.add_collection(LineCollection(segments, colors=color, linewidths=width, label=label))
    for color, label in _KINDS_OF_ROW.items():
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
        _name_rows(axes, {y: row.name for y, row in enumerate(rows, 1)})
        for tick, row in zip(axes.get_yticklabels(), rows, strict=True):
            tick.set_color(INK if row.color == ROUTE else row.color)
    axes.set_ylim(len(rows) + 0.8, 0.2)
    axes.tick_params(labeltop=len(rows) > drawing.MOST_NAMES)
    lines = 2 if plan.instance.timescale.style == "date" or last > MINUTES_PER_DAY else 1
    _add_legend(axes, lift=0.4 + 1.2 * lines if len(rows) > drawing.MOST_NAMES else 0)
    return first, last


def _time_range(plan: Plan) -> tuple[float, float]:
    """The range that shows the route and nearby windows, without a long initial wait."""
    (route,) = plan.routes
    ends = [end for stop in plan.instance.stops for window in stop.windows for end in window]
    starts = [visit.data["start"] for visit in route.visits] or [plan.solution["departure"]]
    length = max(plan.solution["finish"] - starts[0], 1.0)
    first = max(plan.solution["departure"], starts[0] - length)
    last = max([plan.solution["finish"], *(end for end in ends if end <= first + 3 * length)])
    last = max(min(last, route.vehicle.shift[1]), plan.solution["finish"], first + 1e-3)
    for pause in route.breaks:
        first, last = min(first, pause.data["start"]), max(last, pause.data["end"])
    return first - (last - first) / 100, last + (last - first) / 100


def _mark_times(axes: Axes, plan: Plan, length: float) -> None:
    scale = plan.instance.timescale
    scale = Timescale("clock") if plan.is_fleet and scale.style == "date" else scale
    is_wordy = max(map(len, scale.moment(math.floor(axes.get_xlim()[1])).split())) > 6
    most = (2 if is_wordy else 4) if drawing.is_narrow(axes) else 6 if is_wordy else 7
    if scale.style == "number":
        axes.xaxis.set_major_locator(MaxNLocator(most))
        axes.set_xlabel(scale.unit or "time", size=8)
    else:
        fitting = (step for step in _CLOCK_STEPS if length / step <= most)
        axes.xaxis.set_major_locator(
            MultipleLocator(next(fitting, 1440 * math.ceil(length / 1440 / most)))
        )
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda time, _: scale.moment(time).replace(" ", "\n"))
    )
    axes.grid(axis="x", color="#e4e7eb")
    axes.set_axisbelow(True)
