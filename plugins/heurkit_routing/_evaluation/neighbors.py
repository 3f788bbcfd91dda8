"""Granular neighbor lists, by proximity in place and in time, and the scale that they set."""

import itertools
from typing import NamedTuple

import numpy as np

from heurkit import Values
from heurkit_routing._model.windows import Window

_NEAR = 64
_NEAR_FOR_UNIT = 12
_NEAR_FOR_DETOUR = 8
_WAIT_WEIGHT = 0.2
_OTHER_CLUSTER_FACTOR = 2.5
_CELLS_PER_BLOCK = 1 << 18
_FIRST_TRIED = 128
_GROUP = 8
_SAMPLED_ROWS = 100
_WINDOW_PAIRS = 2e8
_MOST_WINDOWS = 12


class Neighbors(NamedTuple):
    near: Values
    """By node: the nearest stops, the nearest first."""
    distance: Values
    """The proximity of each of those."""
    min_detour: Values
    """By node: an estimate of the least that a visit adds. It is 0 unless costs include service."""
    cost_unit: float
    """The mean cost from a stop to a near one."""
    time_unit: float


class LegMatrix(NamedTuple):
    """The costs or the times of all legs."""

    outward: Values
    inward: Values
    """`outward`, transposed."""
    is_symmetric: bool
    factor: float = 1.0


class _Proximity:
    """The proximity of two stops, in the better of the two directions."""

    def __init__(
        self,
        cost: LegMatrix,
        travel: LegMatrix,
        stay: Values,
        windows: list[list[Window]],
        clusters: Values,
    ) -> None:
        self._cost, self._travel, self._stay, self._clusters = cost, travel, stay, clusters
        self.cost_floor, self.time_floor = _row_floors(cost), _row_floors(travel)
        rows = slice(1, -1, max(7, len(stay) // _SAMPLED_ROWS))
        self._cost_per_time = _robust_mean(cost.outward[rows] - self.cost_floor[rows, None])
        self._cost_per_time /= _robust_mean(
            travel.factor * travel.outward[rows] - self.time_floor[rows, None]
        )
        self._opens, self._closes = _window_table(windows)

    def nearest(self, rows: Values, count: int, tried: int) -> tuple[Values, Values]:
        """The nearest stops to each of `rows`, and how near they are.

        Windows only add to the cost, so it tries so many of the cheapest first, and then more for
        the rows in which another could still be nearer.
        """
        least = self._cost.outward[rows]
        if not self._cost.is_symmetric:
            least = np.minimum(
                least - self.cost_floor[rows, None], self._cost.inward[rows] - self.cost_floor
            )
        least = least[:, 1:-1]
        if tried < least.shape[1]:
            others = _smallest(least, tried + 1)
            beyond, others = least[np.arange(len(rows)), others[:, -1]], np.sort(others[:, :-1]) + 1
        else:
            beyond = np.full(len(rows), np.inf)
            others = np.broadcast_to(np.arange(1, least.shape[1] + 1), least.shape)
        distance = self._distance(rows[:, None], others)
        chosen = np.sort(np.argpartition(distance, count - 1)[:, :count])
        chosen = _at(chosen, np.argsort(_at(distance, chosen), kind="stable"))
        near, distance = _at(others, chosen), _at(distance, chosen)
        if (is_unsure := distance[:, -1] > beyond).any():
            near[is_unsure], distance[is_unsure] = self.nearest(rows[is_unsure], count, 6 * tried)
        return near, distance

    def _distance(self, rows: Values, others: Values) -> Values:
        cost, travel, stay = self._cost, self._travel, self._stay
        mine, theirs = ((self._opens[:, own], self._closes[:, own]) for own in (rows, others))
        there = _time_mismatch(
            travel.factor * travel.outward[rows, others] + stay[rows], mine, theirs
        )
        back = _time_mismatch(
            travel.factor * travel.inward[rows, others] + stay[others], theirs, mine
        )
        there = there * self._cost_per_time + (cost.outward[rows, others] - self.cost_floor[rows])
        back = back * self._cost_per_time + cost.inward[rows, others] - self.cost_floor[others]
        distance = np.minimum(there, back)
        if self._clusters.any():
            is_apart = (self._clusters[rows] != self._clusters[others]) & (distance > 0)
            distance[is_apart] *= _OTHER_CLUSTER_FACTOR
        return np.where(others == rows, np.inf, distance)


def find_neighbors(
    cost: LegMatrix, travel: LegMatrix, stay: Values, windows: list[list[Window]], clusters: Values
) -> Neighbors:
    """Proximity is the cost, plus a fifth of the forced wait, plus the forced lateness.

    Two nodes with different entries in `clusters` count as farther apart.
    """
    nodes, costs, times = np.arange(len(stay)), cost.outward, travel.outward
    count = max(0, min(_NEAR, len(nodes) - 3))
    near, spacing = np.zeros((len(nodes), count), dtype=np.uint32), np.zeros((len(nodes), count))
    if count == 0:
        units = _robust_mean(costs), travel.factor * _robust_mean(times)
        return Neighbors(near, spacing, np.zeros(len(nodes)), *units)
    proximity = _Proximity(cost, travel, stay, windows, clusters)
    for rows in np.array_split(nodes, min(len(nodes), 1 + costs.size // _CELLS_PER_BLOCK)):
        near[rows], spacing[rows] = proximity.nearest(rows, count, _FIRST_TRIED)
    stops, closest = nodes[1:-1, None], near[1:-1, :_NEAR_FOR_UNIT]
    short_times = times[stops, closest] - proximity.time_floor[stops] / travel.factor
    return Neighbors(
        near,
        spacing,
        _min_detours(costs, near),
        _robust_mean(costs[stops, closest] - proximity.cost_floor[stops], costs),
        travel.factor * _robust_mean(short_times, times),
    )


def by_cost(near: Values, cost: Values, cost_to: Values) -> tuple[Values, Values]:
    """Each row of `near` sorted by the cost from its node and by the cost to it, and the costs."""
    nodes = np.arange(len(near))[:, None]
    ordered, costs = np.stack([near, near]), np.stack([cost[nodes, near], cost_to[nodes, near]])
    for own, own_costs in zip(ordered, costs, strict=True):
        own[:] = _at(own, own_costs.argsort(kind="stable"))
        own_costs.sort()
    return ordered, costs


def _smallest(table: Values, count: int) -> Values:
    """The columns of the `count` least of each row, with the largest of those last.

    They all lie in the `count` groups with the least minima, and minima are far quicker to find.
    """
    width = table.shape[1] // _GROUP
    if width < 2 * count:
        return np.argpartition(table, count - 1)[:, :count]
    groups = _smallest(table[:, : _GROUP * width].reshape(-1, _GROUP, width).min(axis=1), count)
    rest = np.tile(np.arange(_GROUP * width, table.shape[1]), (len(table), 1))
    columns = np.hstack([*(groups + member * width for member in range(_GROUP)), rest])
    return _at(columns, np.argpartition(_at(table, columns), count - 1)[:, :count])


def _at(table: Values, columns: Values) -> Values:
    return np.take_along_axis(table, columns, 1)


def _row_floors(ways: LegMatrix) -> Values:
    """The least of each row of an asymmetric matrix, which tends to be a service time."""
    inner, floors = ways.outward[1:-1, 1:-1], np.zeros(len(ways.outward))
    if not ways.is_symmetric:
        floors[1:-1] = inner.min(axis=1, where=~np.eye(len(inner), dtype=bool), initial=np.inf)
    return ways.factor * floors


def _robust_mean(*samples: Values) -> float:
    """The mean of the first sample that has a positive one, without far outliers."""
    for sample in samples:
        if (sample > 0).any():
            return float(sample[sample <= 100 * np.median(sample[sample > 0])].clip(0).mean())
    return 1.0


def _window_table(windows: list[list[Window]]) -> tuple[Values, Values]:
    """Opening and closing times by window and node. If there are too many, the closest merge."""
    affordable = max(2, int((_WINDOW_PAIRS / len(windows) ** 2) ** 0.5))
    width = min(max(map(len, windows)), affordable, _MOST_WINDOWS)
    table = np.empty((2, width, len(windows)))
    for node, own in enumerate(windows):
        widest = sorted(range(1, len(own)), key=lambda i: own[i - 1][1] - own[i][0])[: width - 1]
        cuts = [0, *sorted(widest), len(own)]
        joined = [(own[first][0], own[stop - 1][1]) for first, stop in itertools.pairwise(cuts)]
        table[:, :, node] = np.transpose(joined + joined[-1:] * (width - len(joined)))
    return table[0], table[1]


def _time_mismatch(
    time: Values, first: tuple[Values, Values], second: tuple[Values, Values]
) -> Values:
    """The least weighted wait or lateness that going from `first` to `second` forces."""
    least = np.full(time.shape, np.inf)
    for opens, closes in zip(*first, strict=True):
        earliest, latest = opens + time, closes + time
        for next_opens, next_closes in zip(*second, strict=True):
            forced = np.maximum(_WAIT_WEIGHT * (next_opens - latest), earliest - next_closes)
            np.minimum(least, forced, out=least)
    return least.clip(0)


def _min_detours(cost: Values, near: Values) -> Values:
    node = np.arange(len(cost))[:, None, None]
    closest = near[:, :_NEAR_FOR_DETOUR]
    before = np.pad(closest, ((0, 0), (0, 1)))[:, :, None]
    after = np.pad(closest, ((0, 0), (0, 1)), constant_values=len(cost) - 1)[:, None, :]
    detours = cost[before, node] + cost[node, after] - cost[before, after]
    return np.asarray(detours.min(axis=(1, 2)).clip(0))
