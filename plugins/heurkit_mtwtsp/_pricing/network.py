"""An instance as flat arrays for kernels, shared by all chains."""

import math

import numpy as np

from heurkit import State, Values, kernel
from heurkit_mtwtsp._model.objective import absence_penalties
from heurkit_mtwtsp._model.segments import TOLERANCE
from heurkit_mtwtsp._model.stop import Window
from heurkit_mtwtsp._model.timetable import Timetable
from heurkit_mtwtsp._pricing.nearness import measure

_LONG_LEG_UNITS = 3


@kernel(checked=False)
def unsigned(index: int) -> int:
    """The same index, known not to be negative, which spares each array read a test."""
    return int(index) & 0xFFFFFFFF


class Network(State):
    """Times count from the start of the shift, and all are finite.

    A missing road takes longer than any tour on roads could, and every window closes before it
    ends. It is thus forbidden under hard windows, and worse than any lateness under the others.
    """

    timetable: Timetable
    cost: Values
    cost_to: Values
    """`cost` transposed, so that the ways into one stop lie side by side in memory."""
    is_symmetric: bool
    travel: Values
    travel_to: Values
    service: Values
    setup: Values
    place: Values
    has_setup: bool
    opens: Values
    closes: Values
    """The windows of all nodes in a row, with one that never opens around each node's own."""
    hard_closes: Values
    """The same, but a window that is too short for the service can never be kept."""
    windows: Values
    """The same rows for others to read: an open and a close, as the input counts time."""
    origin: float
    """The start of the shift, as the input counts time."""
    horizon: float
    """No best day ends later, so every window closes by then."""
    leeway: float
    """What a sum of times may be off by. Beside Unix times that is more than the tolerance."""
    first_window: Values
    ready: Values
    """The earliest that each node can ever be left."""
    due: Values
    """The latest that each node can ever be reached on time."""
    absence: Values
    """The penalty for leaving each node out."""
    near: Values
    least_beside: Values
    """By node and rank in `near`: there and back, less a leg that is seldom longer than this."""
    least_detour: Values
    cost_unit: float
    time_unit: float

    def __init__(self, timetable: Timetable) -> None:
        instance, nodes = timetable.instance, timetable.nodes
        self.timetable = timetable
        self.service = np.array([node.service for node in nodes], dtype=np.float64)
        self.setup = np.array([node.setup for node in nodes], dtype=np.float64)
        self.place = np.array([n.place if n.place >= 0 else -1 - i for i, n in enumerate(nodes)])
        self.has_setup = bool(self.setup.any())
        self.absence = np.array([0, *absence_penalties([s.priority for s in instance.stops]), 0.0])
        self.origin = timetable.origin
        given = np.concatenate(_fenced(timetable.windows)) + self.origin
        given[[1, -2], 0] = self.origin  # the start and the end have the shift
        given.flags.writeable = False
        self.windows = given

        roads = np.isfinite(instance.travel) & np.isfinite(instance.cost)
        longest = instance.travel.max(axis=1, where=roads, initial=0) + self.service + self.setup
        horizon = max(0, *(windows[-1][0] for windows in timetable.windows)) + longest.sum() + 1
        horizon = self.horizon = horizon + timetable.breaks.span()
        self.leeway = TOLERANCE + math.ulp(horizon) * math.sqrt(len(nodes))
        self.travel, self.cost = instance.travel, instance.cost
        if not roads.all():
            overdue = horizon - min(0, *(windows[-1][1] for windows in timetable.windows))
            self.travel = np.where(roads, instance.travel, 2 * len(nodes) * overdue)
            dearest = instance.cost.max(where=roads, initial=0)
            self.cost = np.where(roads, instance.cost, 2 * dearest + 1)
            timetable.close_by(horizon)
        self.cost_to = _transposed(self.cost)
        self.travel_to = self.cost_to if self.travel is self.cost else _transposed(self.travel)
        self.is_symmetric = np.array_equal(self.cost[1:-1, 1:-1], self.cost_to[1:-1, 1:-1])

        windows = [[(max(a, -1), min(b, horizon)) for a, b in own] for own in timetable.windows]
        fenced = _fenced(windows)
        self.opens, self.closes = np.concatenate(fenced).T
        self.hard_closes = np.where(self.opens > self.closes + TOLERANCE, -math.inf, self.closes)
        self.first_window = np.cumsum([1, *map(len, fenced)]).astype(np.uint32)
        self.ready = self.service + [own[0][0] for own in windows]
        self.due = np.array([own[-1][1] for own in windows]) + TOLERANCE
        nearness = measure(self.cost, self.travel, self.service, windows)
        self.near, distance, self.least_detour, self.cost_unit, self.time_unit = nearness
        ways = 2 * distance - _LONG_LEG_UNITS * self.cost_unit
        self.least_beside = ways + self.least_detour[:, None]

    @kernel(checked=False)
    def stay(self, before: int, node: int) -> float:
        """The time spent at `node`, after coming from `before`."""
        if self.has_setup and self.place[before] != self.place[node]:
            return float(self.service[node] + self.setup[node])
        return float(self.service[node])

    @kernel(checked=False)
    def forced_lateness(self, before: int, node: int) -> float:
        """How late `node` is at the least, in any tour that comes to it from `before`."""
        return float(max(0.0, self.ready[before] + self.travel[before, node] - self.due[node]))

    @kernel(checked=False)
    def serve_soft(self, node: int, arrival: float) -> tuple[float, float]:
        """The start of service and the lateness, waiting for the next window if there is one."""
        window, last = self.first_window[node], self.first_window[node + 1] - 3
        while window < last and arrival > self.closes[window] + TOLERANCE:
            window += 1
        start = max(arrival, self.opens[window])
        closes = self.closes[window]
        return start, (start - closes if start > closes + TOLERANCE else 0.0)

    @kernel(checked=False)
    def serve_nearest(self, node: int, arrival: float) -> tuple[float, float]:
        """The start of service and the distance to the nearest window."""
        window = self.first_window[node]
        while arrival > max(self.closes[window], self.opens[window]):
            window += 1
        opens, closes = self.opens[window], self.closes[window]
        early, late = max(0.0, opens - arrival), arrival - self.closes[unsigned(window - 1)]
        if early <= late:
            return max(arrival, opens), early + max(0.0, opens - closes)
        return arrival, late


def _fenced(windows: list[list[Window]]) -> list[list[Window]]:
    return [[(-math.inf, -math.inf), *own, (math.inf, math.inf)] for own in windows]


def _transposed(matrix: Values) -> Values:
    return matrix if np.array_equal(matrix, matrix.T) else np.ascontiguousarray(matrix.T)
