"""An instance in the input's own names and units, whatever format it came in."""

from collections.abc import Callable, Iterable

import attrs
import numpy as np

from heurkit import Values
from heurkit_mtwtsp._model.stop import OPEN_SHIFT, Stop, Window
from heurkit_mtwtsp._model.stored import stored_in
from heurkit_mtwtsp._model.timescale import Timescale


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
