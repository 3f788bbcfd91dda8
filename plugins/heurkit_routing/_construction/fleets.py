"""The initial solution of a fleet, by a time-oriented nearest neighbor heuristic."""

import itertools
import statistics
import weakref

import numpy as np

from heurkit import Values
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._graph.vehicle import GraphVehicle
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._reference.labels import Label
from heurkit_routing._reference.schedule import Scheduler

_WAIT_WEIGHT = 0.3
_MOST_TRIES, _MOST_REFUSALS = 8, 24
_routes_of = weakref.WeakKeyDictionary[FleetNetwork, list[list[int]]]()


def first_routes(network: FleetNetwork) -> list[list[int]]:
    """The stops of each vehicle, computed once for all chains. The others are left out."""
    if network not in _routes_of:
        _routes_of[network] = _nearest_neighbors(network)
    return _routes_of[network]


def typical_leg(network: FleetNetwork) -> float:
    """The mean cost of a leg between two stops in those routes, kept near the network's unit."""
    routes = zip(network.graph.vehicles, first_routes(network), strict=True)
    legs = [vehicle.cost(*leg) for vehicle, stops in routes for leg in itertools.pairwise(stops)]
    unit = network.cost_unit
    return min(max(statistics.fmean(legs or [unit]), unit / 2), 2 * unit)


def _nearest_neighbors(network: FleetNetwork) -> list[list[int]]:
    """Routes of one trip, of single stops that wait for no release. The search inserts the rest.

    The largest vehicles come first, since the search splits routes more easily than it merges them.
    """
    graph, is_unrouted = network.graph, np.zeros(len(network.site), dtype=bool)
    for request in graph.request_set.requests:
        first, *others = request.alternatives[0]
        is_unrouted[first] = not others and graph.releases.get(first, 0) <= 0
    routes: list[list[int]] = [[] for _ in graph.vehicles]
    for index in np.argsort(-network.capacities, kind="stable"):
        if len(stops := np.flatnonzero(is_unrouted)):
            routes[index] = _route(network, graph.vehicles[index], stops)
            is_unrouted[routes[index]] = False
    return routes


def _route(network: FleetNetwork, vehicle: GraphVehicle, stops: Values) -> list[int]:
    """Always on to the nearest stop that fits, until too many in a row do not."""
    label, route, refusals = Label.initial(Scheduler(network.graph, vehicle)), list[int](), 0
    while len(stops) and refusals < _MOST_REFUSALS:
        stops, nearest = _reachable(network, label, stops)
        if not nearest:
            break
        for node in nearest:
            stops, extended = stops[stops != node], label.extend(node)
            if extended and extended.extend(vehicle.end_node):
                label, refusals = extended, 0
                route.append(node)
                break
            refusals += 1
    return route


def _reachable(network: FleetNetwork, label: Label, stops: Values) -> tuple[Values, list[int]]:
    """Those of `stops` that are not closed yet, and the nearest of them, counting the wait."""
    vehicle = label.scheduler.vehicle
    travels = network.travels[network.roads[vehicle.index]]
    factor = network.time_scale if network.has_one_profile else network.time_factor[vehicle.index]
    stops = stops[network.due[stops] >= label.clock]
    travel = factor * travels[network.site[label.node], stops]
    arrival, window = label.clock + travel, network.first_window[stops]
    while (is_missed := arrival > network.hard_closes[window] + TOLERANCE).any():
        window = window + is_missed
    start = np.maximum(arrival, network.opens[window])
    way_back = factor * travels[stops, network.site[vehicle.end_node]]
    finish = start + network.service[stops] + way_back
    fitting = np.flatnonzero(finish <= network.due[vehicle.end_node])
    distance = (travel + _WAIT_WEIGHT * (start - arrival))[fitting]
    if label.node == vehicle.start_node and network.is_size_mix:
        distance = -distance  # the largest vehicles get the longest ways
    if len(fitting) > _MOST_TRIES:
        fitting = fitting[nearest := np.argpartition(distance, _MOST_TRIES)[:_MOST_TRIES]]
        distance = distance[nearest]
    return stops, stops[fitting[np.lexsort((fitting, distance))]].tolist()
