"""Panels of the traces of runs."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np

from heurkit._report.panels import Panel, Pen, Series

Trace: TypeAlias = Mapping[str, Sequence[float]]
Traces: TypeAlias = Mapping[Pen, Sequence[Trace]]

_GRID_POINTS = 60
_CONTROLS = (
    ("best-penalty", "Penalty of the best", "best_penalty"),
    ("temperature", "Temperature", "temperature"),
    ("pressure", "Pressure", "pressure"),
    ("current-penalty", "Current penalty", "penalty"),
)


def cost_panels(traces: Traces, title: str = "Best cost") -> list[Panel]:
    panels = []
    for x_column in ("moves", "seconds"):
        series = _curves(traces, x_column, "best_cost")
        panels.append(
            Panel(f"cost-by-{x_column}", title, x_column, series, y_range=_end_range(series))
        )
    return panels


def control_panels(traces: Traces) -> list[Panel]:
    return [
        Panel(name, title, "moves", _curves(traces, "moves", key), is_logarithmic=True)
        for name, title, key in _CONTROLS
    ]


def _curves(traces: Traces, x_column: str, key: str) -> list[Series]:
    return [curve for pen, own in traces.items() if (curve := _curve(pen, own, x_column, key))]


def _curve(pen: Pen, traces: Sequence[Trace], x_column: str, key: str) -> Series | None:
    """The median and the quartiles. A run that has ended keeps its last value."""
    runs = [np.array([trace[x_column], trace[key]], dtype=float) for trace in traces]
    runs = [run for whole in runs if (run := whole[:, np.isfinite(whole[1])]).size]
    if not runs:
        return None
    if len(runs) == 1:
        return Series(pen, *runs[0].tolist())
    first, last = np.median([run[0, 0] for run in runs]), max(run[0, -1] for run in runs)
    grid = np.linspace(first, last, _GRID_POINTS)
    values = [np.interp(grid, *run) for run in runs]
    low, median, high = np.percentile(values, [25, 50, 75], axis=0).tolist()
    return Series(pen, grid.tolist(), median, (low, high))


def _end_range(series: Sequence[Series]) -> tuple[float, float] | None:
    """A y range around the curves' final values, with twice their span above."""
    if not series:
        return None
    low, high = min(one.y[-1] for one in series), max(one.y[-1] for one in series)
    widths = [one.band[1][-1] - one.band[0][-1] for one in series if one.band] or [0]
    if (span := max(high - low, min(widths)) or max(widths)) <= 1e-6 * abs(high):
        return None
    lines = [line for one in series for line in one.lines]
    return max(low - span, min(map(min, lines))), min(high + 2 * span, max(map(max, lines)))
