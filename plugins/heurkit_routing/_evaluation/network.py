"""An instance as flat arrays for kernels, shared by all chains."""

import math
from collections.abc import Sequence

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.neighbors import Ways, by_cost, measure
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._model.matrices import Matrix, factored, is_symmetric
from heurkit_routing._model.objective import absence_penalties
from heurkit_routing._model.stop import Window
from heurkit_routing._model.vehicle import Roads, Vehicle
from heurkit_routing._reference.timetable import Timetable

_LONG_LEG_UNITS = 3
_MOST_BINDING = 0.4


@kernel(checked=False)
def unsigned(index: int) -> int:
    """The same index, known not to be negative, which spares each array read a test."""
    return int(index) & 0xFFFFFFFF


class Network(State):
    """Times count from the start of the first shift, and all are finite.

    A missing road takes longer than any tour on roads could, and every window closes before it
    ends. It is thus forbidden under hard windows, and worse than any lateness under the others.
    """

    timetable: Timetable
    cost: Values
    cost_to: Values
    """`cost` transposed, so that the ways into one stop lie side by side in memory."""
    is_symmetric: bool
    """Whether costs between stops are the same both ways."""
    is_reversible: bool
    """Whether all costs and times are, those of the depots too."""
    travel: Values
    travel_to: Values
    pace: float
    """The factor on both, so that a table's times can be the very array of its distances."""
    service: Values
    setup: Values
    place: Values
    has_setup: bool
    is_timed: bool
    """A fleet in which no route could be late works out no times."""
    opens: Values
    closes: Values
    """The windows of all nodes in a row, with one that never opens around each node's own."""
    hard_closes: Values
    """The same, but a window that is too short for the service can never be kept."""
    windows: Values
    """The same rows for others to read: an open and a close, as the input counts time."""
    origin: float
    """The start of the first shift, as the input counts time."""
    shift_opens: Values
    """By vehicle."""
    horizon: float
    """No best day ends later, so every window closes by then."""
    leeway: float
    """What a sum of times may be off by. Beside Unix times that is more than the tolerance."""
    first_window: Values
    ready: Values
    """The earliest that each node can ever be left."""
    due: Values
    """The latest that each node can ever be reached on time."""
    can_bind: Values
    """By node: whether a route that is back in time could have to wait there, or be late."""
    can_be_late: bool
    binding_share: float
    is_loose: bool
    """Whether so few stops can bind that it pays to time only those."""
    openness: float
    """The share of the day in which a stop is open, on average."""
    absence: Values
    """The penalty for leaving each node out."""
    near: Values
    cheapest: Values
    """`near` in the order of the cost from each node, and then in that of the cost to it."""
    cheapest_costs: Values
    least_beside: Values
    """By node and rank in `near`: there and back, less a leg that is seldom longer than this."""
    least_detour: Values
    cost_unit: float
    time_unit: float

    def __init__(self, timetable: Timetable) -> None:
        instance, nodes = timetable.instance, timetable.nodes
        self.timetable, self.is_timed = timetable, True
        self.service = np.array([node.service for node in nodes], dtype=np.float64)
        self.setup = np.array([node.setup for node in nodes], dtype=np.float64)
        self.place = np.array([n.place if n.place >= 0 else -1 - i for i, n in enumerate(nodes)])
        self.has_setup = bool(self.setup.any())
        size, duties = len(instance.stops), timetable.duties
        self.absence = np.zeros(len(nodes))
        self.absence[1 : size + 1] = absence_penalties([stop.priority for stop in instance.stops])
        self.origin, self.shift_opens = timetable.origin, np.array([one.opens for one in duties])
        self.first_window = np.cumsum([1, *(len(own) + 2 for own in timetable.windows)], dtype="u4")
        given = np.concatenate(_fenced(timetable.windows)) + self.origin
        for duty in duties:
            given[self.first_window[[duty.start, duty.end]], 0] = duty.vehicle.shift[0]
        given.flags.writeable = False
        self.windows = given

        latest = max(*self.shift_opens, *(windows[-1][0] for windows in timetable.windows))
        fleet = instance.fleet
        work = _longest_drive(fleet) + self.service.sum() + self.setup.sum()
        horizon = self.horizon = latest + work + 1 + max(duty.breaks.span() for duty in duties)
        self.leeway = TOLERANCE + math.ulp(horizon) * math.sqrt(len(nodes))
        roads = (
            Roads(instance.travel, instance.cost) if instance.vehicles else fleet[0].driving.roads
        )
        travel, self.cost = self.paved(roads)
        self.travel, self.pace = factored(travel)
        self.cost_to = _transposed(self.cost)
        self.travel_to = self.cost_to if self.travel is self.cost else _transposed(self.travel)
        self.is_reversible = self.cost_to is self.cost and self.travel_to is self.travel
        self.is_symmetric = self.cost_to is self.cost or is_symmetric(self.cost[1:-1, 1:-1])

        windows = [[(max(a, -1), min(b, horizon)) for a, b in own] for own in timetable.windows]
        self.opens, self.closes = np.concatenate(_fenced(windows)).T
        self.hard_closes = np.where(self.opens > self.closes + TOLERANCE, -math.inf, self.closes)
        self.ready = self.service + [own[0][0] for own in windows]
        self.due = np.array([own[-1][1] for own in windows]) + TOLERANCE
        self._measure_looseness(windows, has_all_roads=travel is instance.travel)
        own = slice(size + 2)  # other vehicles' depots take the rows of the first one's
        costs = Ways(self.cost[own, own], self.cost_to[own, own], self.is_symmetric)
        is_even = self.travel_to is self.travel or is_symmetric(self.travel[1:-1, 1:-1])
        times = Ways(self.travel[own, own], self.travel_to[own, own], is_even, self.pace)
        nearness = measure(costs, times, self.service[own], windows[own])
        near, distance, least_detour, self.cost_unit, self.time_unit = nearness
        rows = [*range(size + 2), *[0, size + 1] * (len(duties) - 1)]
        self.near, self.least_detour = near[rows], least_detour[rows]
        ways = 2 * distance[rows] - _LONG_LEG_UNITS * self.cost_unit
        self.least_beside = ways + self.least_detour[:, None]
        self.cheapest, self.cheapest_costs = by_cost(near, self.cost, self.cost_to)

    def _measure_looseness(self, windows: list[list[Window]], has_all_roads: bool) -> None:
        stops = slice(1, self.timetable.size + 1)
        back_by = max(own[-1][1] for own in windows[stops.stop :])
        opens, closes = np.transpose([own[0] for own in windows])
        self.can_bind = (opens > 0) | (closes + self.service < back_by) | self.has_setup
        self.can_be_late = self.can_bind.any() or back_by < self.horizon or not has_all_roads
        self.binding_share = self.can_bind[stops].sum() / max(1, self.timetable.size)
        self.is_loose = self.binding_share < _MOST_BINDING
        ends = (end for own in windows[stops] for window in own for end in window)
        bounds = [min(max(0.0, end), back_by) for end in ends]
        span = np.ptp([end for end in bounds if end < self.horizon] or [0]) or 1.0
        lengths = np.array([sum(b - a for a, b in own) for own in windows[stops]])
        shares = np.where(self.can_bind[stops], np.clip(lengths / span, 0, 1), 1.0)
        self.openness = shares.mean() if len(shares) else 1.0

    def paved(self, roads: Roads, slowness: float = 1.0) -> tuple[Matrix, Values]:
        """Their times and costs with each missing road filled in, for any higher `slowness` too."""
        if roads.are_all_open():
            return roads.travel, roads.cost
        is_open, windows = roads.are_open(), self.timetable.windows
        overdue = self.horizon - min(0, *(own[-1][1] for own in windows))
        dearest = roads.cost.max(where=is_open, initial=0)
        self.timetable.close_by(self.horizon)
        travel = np.where(is_open, roads.travel, 2 * len(windows) * overdue / slowness)
        return travel, np.where(is_open, roads.cost, 2 * dearest + 1)

    @kernel(checked=False)
    def time(self, here: int, there: int) -> float:
        return float(self.pace * self.travel[here, there])

    @kernel(checked=False)
    def time_to(self, here: int, there: int) -> float:
        """From `there`, though it reads the row of `here`."""
        return float(self.pace * self.travel_to[here, there])

    @kernel(checked=False)
    def stay(self, before: int, node: int) -> float:
        """The time spent at `node`, after coming from `before`."""
        if self.has_setup and self.place[before] != self.place[node]:
            return float(self.service[node] + self.setup[node])
        return float(self.service[node])

    @kernel(checked=False)
    def forced_lateness(self, before: int, node: int) -> float:
        """How late `node` is at the least, in any tour that comes to it from `before`."""
        return float(max(0.0, self.ready[before] + self.time(before, node) - self.due[node]))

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


def _longest_drive(fleet: Sequence[Vehicle]) -> float:
    """No route on roads has more driving."""
    longest = {roads: roads.longest_drive() for roads in {one.driving.roads for one in fleet}}
    return max(one.driving.slowness * longest[one.driving.roads] for one in fleet)


def _fenced(windows: list[list[Window]]) -> list[list[Window]]:
    return [[(-math.inf, -math.inf), *own, (math.inf, math.inf)] for own in windows]


def _transposed(matrix: Values) -> Values:
    return matrix if is_symmetric(matrix) else np.ascontiguousarray(matrix.T)
