"""The graph as flat arrays for kernels, shared by all chains."""

import math

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.neighbors import LegMatrix, by_cost, find_neighbors
from heurkit_routing._evaluation.request_prices import RequestPrices
from heurkit_routing._graph.graph import Graph
from heurkit_routing._graph.propagation import Propagation
from heurkit_routing._graph.sites import SiteMatrices
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._model.matrices import Matrix, factored, is_symmetric, read_only
from heurkit_routing._model.windows import Window

_LONG_LEG_UNITS = 3
_MOST_BINDING = 0.4


@kernel(checked=False)
def unsigned(index: int) -> int:
    """The index as an unsigned number, which spares each array read a test of its sign."""
    return int(index) & 0xFFFFFFFF


class Network(State):
    """The data of a single route. Times count from the graph's origin, and all are finite.

    A missing road takes longer than any route on roads could, and every window closes before it
    ends. It is thus infeasible under hard windows, and worse than any lateness under the others.
    """

    graph: Graph
    propagation: Propagation
    requests: RequestPrices
    cost: Values
    cost_to: Values
    """`cost` transposed, so that the legs into one stop lie side by side in memory."""
    is_symmetric: bool
    """Whether costs between stops are the same both ways."""
    is_reversible: bool
    """Whether all costs and times are symmetric, those of the depots too."""
    travel: Values
    travel_to: Values
    time_scale: float
    """The factor on both travel matrices, so that they can be the very array of the costs."""
    service: Values
    setup: Values
    place_id: Values
    """By node: a number that nodes at the same place share."""
    has_setup: bool
    is_timed: bool
    """False for a fleet in which no route could be late."""
    opens: Values
    closes: Values
    """The windows of all nodes in a row, with a sentinel before and after each node's own."""
    hard_closes: Values
    """`closes`, with minus infinity for a window that is too short for the service."""
    windows: Values
    """The same rows for plugins: the opening and the closing time, in the input's time."""
    origin: float
    """The start of the first shift, as the input counts time."""
    shift_opens: Values
    """By vehicle."""
    horizon: float
    """No best schedule ends later, so every window closes by then."""
    time_tolerance: float
    """The rounding error of a sum of times. Beside Unix timestamps it exceeds the tolerance."""
    first_window: Values
    """By node: the index of its first window."""
    earliest_departure: Values
    """By node: the opening of its first window, plus its service."""
    due: Values
    """By node: the latest possible arrival."""
    can_bind: Values
    """By node: whether a route that is back in time could wait there, or be late."""
    can_be_late: bool
    binding_share: float
    """The share of the stops whose windows can bind."""
    is_loose: bool
    """Whether so few windows can bind that `GatedTimes` is faster."""
    openness: float
    """The mean share of the day in which a stop is open."""
    near: Values
    """By node: the nearest stops."""
    cheapest: Values
    """For a single route: `near` sorted by the cost from each node, and by the cost to it."""
    cheapest_costs: Values
    min_detour_beside: Values
    """By node and rank in `near`: an estimate of the least detour beside that neighbor."""
    min_detour: Values
    cost_unit: float
    """The cost of a short leg. `time_unit` is its duration."""
    time_unit: float

    def __init__(self, graph: Graph) -> None:
        self.graph, self.propagation, self.is_timed = graph, graph.propagation, True
        self.service, self.setup = np.array(
            [[node.service for node in graph.nodes], [node.setup for node in graph.nodes]]
        )
        self.place_id, self.has_setup = np.array(graph.place_ids), bool(self.setup.any())
        self.requests, self.origin = RequestPrices(graph), graph.origin
        self.shift_opens = np.array([vehicle.opens for vehicle in graph.vehicles])
        self._set_horizon()
        windows = self._lay_out_windows()
        matrices = graph.vehicles[0].leg_costs.multiplied
        self._lay_out_legs(matrices)
        self._find_binding_windows(windows, matrices.is_complete)
        self._find_neighbors(windows)

    def _set_horizon(self) -> None:
        vehicles = self.graph.vehicles
        latest = max(*self.shift_opens, *(windows[-1][0] for windows in self.graph.windows))
        latest = max([latest, *self.graph.releases.values()])
        reloads = vehicles[0].visit_sites[self.graph.size + 1 :]
        legs = {vehicle.leg_costs for vehicle in vehicles}
        driving = max(own.time_factor * own.matrices.driving_bound(reloads) for own in legs)
        breaks = max(vehicle.break_segments.delay_bound() for vehicle in vehicles)
        self.horizon = latest + (driving + self.service.sum() + self.setup.sum()) + 1 + breaks
        self.time_tolerance = TOLERANCE + math.ulp(self.horizon) * math.sqrt(len(self.service))

    def _lay_out_windows(self) -> list[list[Window]]:
        """Fill the arrays of windows, and return each node's windows within the horizon."""
        graph = self.graph
        self.first_window = np.cumsum([1, *(len(own) + 2 for own in graph.windows)], dtype="u4")
        given = np.concatenate(_with_sentinels(graph.windows)) + self.origin
        for vehicle in graph.vehicles:
            given[self.first_window[[vehicle.start_node, vehicle.end_node]], 0] = vehicle.shift[0]
        self.windows = read_only(given)
        windows = [[(max(a, -1), min(b, self.horizon)) for a, b in own] for own in graph.windows]
        self.opens, self.closes = np.concatenate(_with_sentinels(windows)).T
        self.hard_closes = np.where(self.opens > self.closes + TOLERANCE, -math.inf, self.closes)
        self.earliest_departure = self.service + [own[0][0] for own in windows]
        self.due = np.array([own[-1][1] for own in windows]) + TOLERANCE
        return windows

    def _lay_out_legs(self, matrices: SiteMatrices) -> None:
        travel, self.cost = self.completed(matrices)
        self.travel, self.time_scale = factored(travel)
        self.cost_to = _transposed(self.cost)
        self.travel_to = self.cost_to if self.travel is self.cost else _transposed(self.travel)
        self.is_reversible = self.cost_to is self.cost and self.travel_to is self.travel
        self.is_symmetric = self.cost_to is self.cost or is_symmetric(self.cost[1:-1, 1:-1])

    def _find_neighbors(self, windows: list[list[Window]]) -> None:
        size, graph = self.graph.size, self.graph
        own = slice(size + 2)  # reloads and other depots take the rows of the first vehicle's ends
        nodes = [*range(size + 1), graph.vehicles[0].end_node]
        costs = LegMatrix(self.cost[own, own], self.cost_to[own, own], self.is_symmetric)
        is_even = self.travel_to is self.travel or is_symmetric(self.travel[1:-1, 1:-1])
        times = LegMatrix(self.travel[own, own], self.travel_to[own, own], is_even, self.time_scale)
        clusters = np.array([graph.request_set.clusters.get(node, 0) for node in nodes])
        stays, own_windows = self.service[nodes], [windows[node] for node in nodes]
        neighbors = find_neighbors(costs, times, stays, own_windows, clusters)
        near, distance, min_detour, self.cost_unit, self.time_unit = neighbors
        rows = [*range(size + 1), *[0] * len(graph.facilities), size + 1]
        rows += [0, size + 1] * (len(graph.vehicles) - 1)
        self.near, self.min_detour = near[rows], min_detour[rows]
        round_trips = 2 * distance[rows] - _LONG_LEG_UNITS * self.cost_unit
        self.min_detour_beside = round_trips + self.min_detour[:, None]
        is_tour = len(graph.vehicles) == 1 and graph.request_set.is_plain
        self.cheapest, self.cheapest_costs = by_cost(
            near[:, : None if is_tour else 0], self.cost, self.cost_to
        )

    def _find_binding_windows(self, windows: list[list[Window]], has_all_roads: bool) -> None:
        stops = slice(1, self.graph.size + 1)
        back_by = max(own[-1][1] for own in windows[self.graph.visit_count + 1 :])
        opens, closes = np.transpose([own[0] for own in windows])
        self.can_bind = (opens > 0) | (closes + self.service < back_by) | self.has_setup
        self.can_be_late = self.can_bind.any() or back_by < self.horizon or not has_all_roads
        self.binding_share = self.can_bind[stops].sum() / max(1, self.graph.size)
        self.is_loose = self.binding_share < _MOST_BINDING
        ends = (end for own in windows[stops] for window in own for end in window)
        bounds = [min(max(0.0, end), back_by) for end in ends]
        span = np.ptp([end for end in bounds if end < self.horizon] or [0]) or 1.0
        lengths = np.array([sum(b - a for a, b in own) for own in windows[stops]])
        shares = np.where(self.can_bind[stops], np.clip(lengths / span, 0, 1), 1.0)
        self.openness = shares.mean() if len(shares) else 1.0

    def completed(self, matrices: SiteMatrices, time_factor: float = 1.0) -> tuple[Matrix, Values]:
        """The times and the costs, with each missing road too long for any factor from this on."""
        if matrices.is_complete:
            return matrices.travel, matrices.cost
        has_road, self.graph = matrices.road_mask(), self.graph.closed_by(self.horizon)
        overdue = self.horizon - min(0, *(own[-1][1] for own in self.graph.windows))
        too_long = 2 * len(self.graph.nodes) * overdue / time_factor
        too_costly = 2 * matrices.cost.max(where=has_road, initial=0) + 1
        travel = np.where(has_road, matrices.travel, too_long)
        return travel, np.where(has_road, matrices.cost, too_costly)

    @kernel(checked=False)
    def time(self, here: int, there: int) -> float:
        return float(self.time_scale * self.travel[here, there])

    @kernel(checked=False)
    def time_to(self, here: int, there: int) -> float:
        """The time from `there` to `here`, read from the row of `here` in the transposed matrix."""
        return float(self.time_scale * self.travel_to[here, there])

    @kernel(checked=False)
    def stay(self, before: int, node: int) -> float:
        """The time spent at `node`, after coming from `before`."""
        if self.has_setup and self.place_id[before] != self.place_id[node]:
            return float(self.service[node] + self.setup[node])
        return float(self.service[node])

    @kernel(checked=False)
    def forced_lateness(self, before: int, node: int) -> float:
        """The least lateness at `node` in any route that comes to it from `before`."""
        arrival = self.propagation.arrival(
            before, node, self.time(before, node), self.earliest_departure[before]
        )
        return float(max(0.0, arrival - self.due[node]))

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


def _with_sentinels(windows: list[list[Window]]) -> list[list[Window]]:
    return [[(-math.inf, -math.inf), *own, (math.inf, math.inf)] for own in windows]


def _transposed(matrix: Values) -> Values:
    return matrix if is_symmetric(matrix) else np.ascontiguousarray(matrix.T)
