"""What the plots of runs show, as plain data for both pages and pictures."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import attrs
import numpy as np

Trace: TypeAlias = Mapping[str, Sequence[float]]

# Okabe and Ito's colors, which stay apart under color blindness.
COLORS = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#999933"
_GRID_POINTS = 60
_TRACES = (
    ("Best cost", "moves", "best_cost", False),
    ("Best cost", "seconds", "best_cost", False),
    ("Penalty of the best", "moves", "best_penalty", True),
    ("Temperature", "moves", "temperature", True),
    ("Pressure", "moves", "pressure", True),
    ("Current penalty", "moves", "penalty", True),
)


@attrs.frozen
class Series:
    color: str
    x: list[float]
    y: list[float]
    is_filled: list[bool] | None = None
    """For dots, which are filled if the run was feasible. None for a line."""


@attrs.frozen
class Panel:
    title: str
    x_label: str
    series: list[Series]
    is_logarithmic: bool = False
    rows: list[str] | None = None
    """For a strip of dots a variant: the names, at y = 0, 1, 2 and so on."""


def distribution_panels(runs: Mapping[str, Sequence[Mapping[str, Any]]]) -> list[Panel]:
    """Every run's cost and penalty, a row a variant."""

    def panel(title: str, key: str) -> Panel:
        series = [
            Series(
                COLORS[row % len(COLORS)],
                [run[key] for run in own],
                [row + (index * 0.618 % 1 - 0.5) * 0.6 for index in range(len(own))],
                [run["feasible"] for run in own],
            )
            for row, own in enumerate(runs.values())
        ]
        return Panel(title, key, series, rows=list(runs))

    return [panel("Cost of each run", "cost"), panel("Penalty of each run", "penalty")]


def trace_panels(traces: Mapping[str, Sequence[Trace]]) -> list[Panel]:
    """The median over each variant's runs. A run that has ended keeps its last value."""
    return [
        Panel(
            title,
            across,
            [
                _median(COLORS[row % len(COLORS)], own, across, key)
                for row, own in enumerate(traces.values())
            ],
            is_logarithmic,
        )
        for title, across, key, is_logarithmic in _TRACES
    ]


def _median(color: str, traces: Sequence[Trace], across: str, key: str) -> Series:
    traces = [trace for trace in traces if len(trace[across])]
    if not traces:
        return Series(color, [], [])
    if len(traces) == 1:
        return Series(color, list(traces[0][across]), list(traces[0][key]))
    first, last = (np.median([trace[across][end] for trace in traces]) for end in (0, -1))
    grid = np.linspace(first, last, _GRID_POINTS)
    values = [np.interp(grid, trace[across], trace[key]) for trace in traces]
    return Series(color, grid.tolist(), np.median(values, axis=0).tolist())
