"""Initial solutions for a single route."""

import numpy as np

from heurkit import Random, Values
from heurkit_routing._construction.encoding import encode
from heurkit_routing._evaluation.network import Network


def tour_by_windows(network: Network, rng: Random) -> Values:
    """The stops in the order of a random time in a random window of each."""
    times = {}
    for node, windows in enumerate(network.graph.windows[1:-1], 1):
        window = network.first_window.item(node) + rng.below(len(windows))
        opens, closes = network.opens.item(window), network.closes.item(window)
        times[node] = opens + (closes - opens) * rng.uniform()
    return encode([sorted(times, key=times.__getitem__)], network.graph)


def nearest_neighbor_tour(network: Network, rng: Random) -> Values:
    """From a random stop, always on to the nearest that is open. The rest follow by due time."""
    graph, order = network.graph, [0]
    is_unrouted, clock = np.ones(len(network.near), dtype=bool), 0.0
    is_unrouted[0] = is_unrouted[-1] = False
    is_free = ~network.can_bind

    def is_open(node: int) -> bool:
        arrival = clock + network.time(order[-1], node)
        return any(opens <= arrival <= closes for opens, closes in graph.windows[node])

    near = [1 + rng.below(graph.size)]  # the end, if there is no stop
    while True:
        node = next((one for one in near if is_unrouted[one] and is_open(one)), None)
        if node is None:
            if not len(free := np.flatnonzero(is_unrouted & is_free)):
                break
            node = int(free[network.cost[order[-1], free].argmin()])
        clock += network.time(order[-1], node) + network.service.item(node)
        order.append(node)
        is_unrouted[node], near = False, network.near[node].tolist()
    rest = sorted(np.flatnonzero(is_unrouted).tolist(), key=network.due.item)
    return encode([[*order[1:], *rest]], graph)
