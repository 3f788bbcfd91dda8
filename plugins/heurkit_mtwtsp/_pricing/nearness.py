"""Which stops are near each other, in place and in time, and the scale that this sets."""

import itertools
from typing import NamedTuple

import numpy as np

from heurkit import Values
from heurkit_mtwtsp._model.stop import Window

_NEAR = 64
_NEAR_FOR_UNIT = 12
_NEAR_FOR_DETOUR = 8
_WAIT_WEIGHT = 0.2
_CELLS_PER_BLOCK = 1 << 16
_WINDOW_PAIRS = 2e8
_MOST_WINDOWS = 12


class Nearness(NamedTuple):
    near: Values
    """A row a node: the nearest stops, the nearest first."""
    distance: Values
    """How near each of those is."""
    least_detour: Values
    """About the least that a visit to each stop adds. It is 0 unless costs include service."""
    cost_unit: float
    """The mean cost from a stop to a near one."""
    time_unit: float


def measure(cost: Values, travel: Values, stay: Values, windows: list[list[Window]]) -> Nearness:
    """Near is cost, plus a fifth of the forced wait, plus the forced lateness, either way round."""
    nodes = np.arange(len(cost))
    count = max(0, min(_NEAR, len(cost) - 3))
    near = np.zeros((len(cost), count), dtype=np.uint32)
    spacing = np.zeros(near.shape)
    if count == 0:
        return Nearness(near, spacing, np.zeros(len(cost)), _typical(cost), _typical(travel))
    cost_floor, time_floor = _row_floors(cost), _row_floors(travel)
    cost_per_time = _typical(cost[1:-1:7] - cost_floor[1:-1:7, None])
    cost_per_time /= _typical(travel[1:-1:7] - time_floor[1:-1:7, None])
    opens, closes = _padded(windows)
    for rows in np.array_split(nodes, min(len(nodes), 1 + cost.size // _CELLS_PER_BLOCK)):
        mine, theirs = (opens[:, rows, None], closes[:, rows, None]), (opens, closes)
        outward = _misfit(travel[rows] + stay[rows, None], mine, theirs) * cost_per_time
        inward = _misfit(travel[:, rows].T + stay, theirs, mine) * cost_per_time
        outward += cost[rows] - cost_floor[rows, None]
        distance = np.minimum(outward, inward + cost[:, rows].T - cost_floor)
        distance[:, 0] = distance[:, -1] = distance[np.arange(len(rows)), rows] = np.inf
        nearest = np.sort(np.argpartition(distance, count - 1)[:, :count])
        ranks = np.argsort(np.take_along_axis(distance, nearest, 1), kind="stable")
        near[rows] = np.take_along_axis(nearest, ranks, 1)
        spacing[rows] = np.take_along_axis(distance, near[rows], 1)
    stops, closest = nodes[1:-1, None], near[1:-1, :_NEAR_FOR_UNIT]
    return Nearness(
        near,
        spacing,
        _least_detours(cost, near),
        _typical(cost[stops, closest] - cost_floor[stops], cost),
        _typical(travel[stops, closest] - time_floor[stops], travel),
    )


def _row_floors(matrix: Values) -> Values:
    """The least of each row of an asymmetric matrix, which tends to be a service time."""
    inner = matrix[1:-1, 1:-1]
    floors = np.zeros(len(matrix))
    if not np.array_equal(inner, inner.T):
        floors[1:-1] = inner.min(axis=1, where=~np.eye(len(inner), dtype=bool), initial=np.inf)
    return floors


def _typical(*samples: Values) -> float:
    """The mean of the first sample that has a positive one, without far outliers."""
    for sample in samples:
        if (sample > 0).any():
            return float(sample[sample <= 100 * np.median(sample[sample > 0])].clip(0).mean())
    return 1.0


def _padded(windows: list[list[Window]]) -> tuple[Values, Values]:
    """Opens and closes by window and node. Where there are too many, the closest are joined."""
    affordable = max(2, int((_WINDOW_PAIRS / len(windows) ** 2) ** 0.5))
    width = min(max(map(len, windows)), affordable, _MOST_WINDOWS)
    table = np.empty((2, width, len(windows)))
    for node, own in enumerate(windows):
        widest = sorted(range(1, len(own)), key=lambda i: own[i - 1][1] - own[i][0])[: width - 1]
        cuts = [0, *sorted(widest), len(own)]
        joined = [(own[first][0], own[stop - 1][1]) for first, stop in itertools.pairwise(cuts)]
        table[:, :, node] = np.transpose(joined + joined[-1:] * (width - len(joined)))
    return table[0], table[1]


def _misfit(time: Values, first: tuple[Values, Values], second: tuple[Values, Values]) -> Values:
    """The least weighted wait or lateness that going from `first` to `second` forces."""
    least = np.full(time.shape, np.inf)
    for opens, closes in zip(*first, strict=True):
        earliest, latest = opens + time, closes + time
        for next_opens, next_closes in zip(*second, strict=True):
            forced = np.maximum(_WAIT_WEIGHT * (next_opens - latest), earliest - next_closes)
            np.minimum(least, forced, out=least)
    return least.clip(0)


def _least_detours(cost: Values, near: Values) -> Values:
    node = np.arange(len(cost))[:, None, None]
    closest = near[:, :_NEAR_FOR_DETOUR]
    before = np.pad(closest, ((0, 0), (0, 1)))[:, :, None]
    after = np.pad(closest, ((0, 0), (0, 1)), constant_values=len(cost) - 1)[:, None, :]
    detours = cost[before, node] + cost[node, after] - cost[before, after]
    return np.asarray(detours.min(axis=(1, 2)).clip(0))
