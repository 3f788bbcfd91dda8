"""Making routes without searching: first ones, repaired ones, and those that a user gives."""

from collections import defaultdict, deque
from collections.abc import Hashable, Sequence

import numpy as np

from heurkit import Random, Values
from heurkit_routing._evaluation.network import Network
from heurkit_routing._reference.graph import Graph
from heurkit_routing._reference.labels import feasible_subroute
from heurkit_routing._reference.schedule import Scheduler


def routes(values: Values, size: int) -> list[list[int]]:
    """The stops of each vehicle, of `size` in all."""
    depots = np.flatnonzero((values == 0) | (values > size)).reshape(-1, 2)
    return [values[start + 1 : end].tolist() for start, end in depots]


def encode(routes: Sequence[Sequence[int]], size: int) -> Values:
    order = [0]
    for number, route in enumerate(routes):
        order += [*route, size + 1 + 2 * number, size + 2 + 2 * number]
    return np.array([*order[:-1], *sorted(set(range(1, size + 1)) - set(order))], dtype=np.int32)


def by_windows(network: Network, rng: Random) -> Values:
    """The stops in the order of a random time in a random window of each."""
    times = {}
    for node, windows in enumerate(network.graph.windows[1:-1], 1):
        window = network.first_window.item(node) + rng.below(len(windows))
        opens, closes = network.opens.item(window), network.closes.item(window)
        times[node] = opens + (closes - opens) * rng.uniform()
    return encode([sorted(times, key=times.__getitem__)], len(times))


def by_nearness(network: Network, rng: Random) -> Values:
    """From a random stop, always on to the nearest that is open. The others follow by windows."""
    graph, order = network.graph, [0]
    is_waiting, clock = np.ones(len(network.near), dtype=bool), 0.0
    is_waiting[0] = is_waiting[-1] = False
    is_free = ~network.can_bind

    def is_open(node: int) -> bool:
        arrival = clock + network.time(order[-1], node)
        return any(opens <= arrival <= closes for opens, closes in graph.windows[node])

    near = [1 + rng.below(graph.size)]  # the end, if there is no stop
    while True:
        node = next((one for one in near if is_waiting[one] and is_open(one)), None)
        if node is None:
            if not len(free := np.flatnonzero(is_waiting & is_free)):
                break
            node = int(free[network.cost[order[-1], free].argmin()])
        clock += network.time(order[-1], node) + network.service.item(node)
        order.append(node)
        is_waiting[node], near = False, network.near[node].tolist()
    rest = sorted(np.flatnonzero(is_waiting).tolist(), key=network.due.item)
    return encode([[*order[1:], *rest]], graph.size)


def on_time(network: Network, values: Values) -> Values:
    """The routes without each stop that would be late, or would break another rule."""
    graph = network.graph
    given = zip(graph.vehicles, routes(values, graph.size), strict=True)
    return encode(
        [feasible_subroute(Scheduler(graph, vehicle), own) for vehicle, own in given], graph.size
    )


def packed(graph: Graph, routes: list[list[int]]) -> list[list[int]]:
    """The same routes, on the first vehicles of each kind."""
    waiting: dict[Hashable, deque[list[int]]] = defaultdict(deque)
    for vehicle, route in zip(graph.vehicles, routes, strict=True):
        waiting[vehicle.vehicle_type] += [route] if route else []
    queues = (waiting[vehicle.vehicle_type] for vehicle in graph.vehicles)
    return [queue.popleft() if queue else [] for queue in queues]


def completed(network: Network, values: Values) -> Values:
    """The tour with each left-out stop put where it adds the least travel time."""
    count = values.argmax() + 1
    tour, travel = values[:count], network.travel
    for node in values[count:]:
        detours = travel[tour[:-1], node] + travel[node, tour[1:]] - travel[tour[:-1], tour[1:]]
        tour = np.insert(tour, detours.argmin() + 1, node)
    return tour
