"""An instance in the input's own names and units, whatever format it came in."""

import math
from collections.abc import Callable, Iterable
from typing import TypeAlias

import attrs
import numpy as np

from heurkit import Values
from heurkit_mtwtsp._model.stored import stored_in
from heurkit_mtwtsp._model.timescale import Timescale

Window: TypeAlias = tuple[float, float]
ALWAYS: Window = (-math.inf, math.inf)
OPEN_SHIFT: Window = (0.0, math.inf)
CLOSED: Window = (-1.0, -1.0)
"""The only window of a stop that does not open. No shift starts before 0."""


def merged(windows: Iterable[Window]) -> tuple[Window, ...]:
    """Windows in order, with those that overlap joined. None at all means always open."""
    result: list[Window] = []
    for opens, closes in sorted(windows):
        if result and opens <= result[-1][1]:
            result[-1] = result[-1][0], max(closes, result[-1][1])
        else:
            result.append((opens, closes))
    return tuple(result) or (ALWAYS,)


@stored_in("heurkit_mtwtsp._instance", later=["priority"])
@attrs.frozen
class Stop:
    id: int | str
    windows: tuple[Window, ...] = attrs.field(default=(), converter=merged)
    """Sorted and disjoint. A window bounds the start of setup and service."""
    service: float = 0.0
    setup: float = 0.0
    place: int = -1
    """Setup is not charged after a stop with the same place. -1 is the same as no other."""
    point: tuple[float, float] | None = None
    """x and y, or longitude and latitude."""
    description: str = ""
    priority: float = 0.0
    """If not all stops fit, the least sum of these is left out."""

    @property
    def is_closed(self) -> bool:
        return self.windows == (CLOSED,)

    @property
    def label(self) -> str:
        return f"{self.id} ({self.description})" if self.description else str(self.id)


@attrs.frozen
class Extra:
    """A column of the input, kept for plugins to read."""

    title: str
    cells: list[str]
    """By node. A blank cell is empty."""
    number: Callable[[str], float] = float
    """Reads a cell as the input writes numbers, or raises a `ValueError` that says why not."""


@stored_in("heurkit_mtwtsp._instance", later=["extras", "breaks", "states_start"])
@attrs.frozen(eq=False)
class Instance:
    """Node 0 is the start, nodes 1 to n are the stops, and node n + 1 is the end."""

    start: Stop | None
    """None if the route may begin at any stop, as `end` is if it may finish at any."""
    stops: list[Stop]
    end: Stop | None
    shift: Window
    travel: Values
    """The time from each node to each, or infinity where there is no road."""
    cost: Values
    """The same array as `travel`, where cost is time."""
    is_geographic: bool = False
    timescale: Timescale = attrs.Factory(Timescale)
    cost_unit: str = ""
    notes: list[str] = attrs.Factory(list)
    warnings: list[str] = attrs.Factory(list)
    extras: tuple[Extra, ...] = ()
    breaks: tuple[Stop, ...] = ()
    """In order. Each has its length as its `service`, and no place."""
    states_start: bool | None = None
    """Whether the input says when the shift starts. None means yes, unless it is `OPEN_SHIFT`."""

    @property
    def has_shift_start(self) -> bool:
        return self.shift != OPEN_SHIFT if self.states_start is None else self.states_start

    @property
    def has_points(self) -> bool:
        return all(stop.point for stop in (self.start, *self.stops, self.end) if stop)

    @property
    def nodes(self) -> list[Stop]:
        return [self.start or Stop("start"), *self.stops, self.end or Stop("end")]


def between_nodes(
    matrix: Values, start: int | None, stops: Iterable[int], end: int | None
) -> Values:
    """The rows and columns of `matrix` for each node. An absent start or end is 0 from all."""
    rows = np.array([start or 0, *stops, end or 0])
    nodes: Values = matrix[np.ix_(rows, rows)].astype(np.float64, copy=False)
    for row in np.flatnonzero(np.bincount(rows) > 1):  # the diagonal means nothing
        nodes[np.ix_(rows == row, rows == row)] = 0
    np.fill_diagonal(nodes, 0)
    if start is None:
        nodes[0, :] = nodes[:, 0] = 0
    if end is None:
        nodes[-1, :] = nodes[:, -1] = 0
    nodes[0, -1] = nodes[-1, 0] = 0  # a vehicle with nothing to do stays where it is
    return nodes
