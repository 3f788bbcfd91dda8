"""The initial solution of a fleet, by a time-oriented nearest neighbor heuristic."""

import itertools
import statistics
import weakref

import numpy as np

from heurkit import Values
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._reference.labels import Label
from heurkit_routing._reference.schedule import Scheduler

_WAIT_WEIGHT = 0.3
_MOST_TRIES = 8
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
    is_unrouted = np.zeros(len(network.site), dtype=bool)
    is_unrouted[1 : network.stop_count + 1] = True
    routes = []
    for vehicle in network.graph.vehicles:
        label, route = Label.initial(Scheduler(network.graph, vehicle)), list[int]()
        slack = network.capacities[:, vehicle.index, None].copy()
        stops = np.flatnonzero(
            is_unrouted & network.is_skilled[:, network.skill_set[vehicle.index]]
        )
        while len(stops := stops[is_unrouted[stops] & (network.amounts[:, stops] <= slack).all(0)]):
            stops, nearest = _reachable(network, label, stops)
            tried = (label.extend(node) for node in nearest)
            if not (
                extended := next(
                    (one for one in tried if one and one.extend(vehicle.end_node)), None
                )
            ):
                break
            label, is_unrouted[extended.node] = extended, False
            slack -= network.amounts[:, label.node, None]
            route.append(label.node)
        routes.append(route)
    return routes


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
    if len(fitting) > _MOST_TRIES:
        fitting = fitting[nearest := np.argpartition(distance, _MOST_TRIES)[:_MOST_TRIES]]
        distance = distance[nearest]
    return stops, stops[fitting[np.lexsort((fitting, distance))]].tolist()
