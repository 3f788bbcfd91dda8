"""A fleet's first plan: each vehicle in turn goes on to the nearest stop that it can serve."""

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
_made = weakref.WeakKeyDictionary[FleetNetwork, list[list[int]]]()


def first_routes(network: FleetNetwork) -> list[list[int]]:
    """The stops of each vehicle, for every chain. Those that none takes are left out."""
    if network not in _made:
        _made[network] = _nearest_neighbors(network)
    return _made[network]


def typical_leg(network: FleetNetwork) -> float:
    """What the way from stop to stop costs in those routes, within bounds that the map sets."""
    routes = zip(network.graph.vehicles, first_routes(network), strict=True)
    legs = [vehicle.cost(*leg) for vehicle, stops in routes for leg in itertools.pairwise(stops)]
    unit = network.cost_unit
    return min(max(statistics.fmean(legs or [unit]), unit / 2), 2 * unit)


def _nearest_neighbors(network: FleetNetwork) -> list[list[int]]:
    is_waiting = np.zeros(len(network.site), dtype=bool)
    is_waiting[1 : network.stop_count + 1] = True
    routes = []
    for vehicle in network.graph.vehicles:
        label, route = Label.initial(Scheduler(network.graph, vehicle)), list[int]()
        room = network.capacities[:, vehicle.index, None].copy()
        stops = np.flatnonzero(is_waiting & network.is_skilled[:, network.skill_set[vehicle.index]])
        while len(stops := stops[is_waiting[stops] & (network.amounts[:, stops] <= room).all(0)]):
            stops, nearest = _reachable(network, label, stops)
            tried = (label.extend(node) for node in nearest)
            if not (
                onward := next((one for one in tried if one and one.extend(vehicle.end_node)), None)
            ):
                break
            label, is_waiting[onward.node] = onward, False
            room -= network.amounts[:, label.node, None]
            route.append(label.node)
        routes.append(route)
    return routes


def _reachable(network: FleetNetwork, label: Label, stops: Values) -> tuple[Values, list[int]]:
    """Those of `stops` that are not closed yet, and the nearest, counting the wait."""
    vehicle = label.scheduler.vehicle
    travels = network.travels[network.roads[vehicle.index]]
    time_factor = (
        network.time_scale if network.has_one_profile else network.time_factor[vehicle.index]
    )
    stops = stops[network.due[stops] >= label.clock]
    travel = time_factor * travels[network.site[label.node], stops]
    arrival, window = label.clock + travel, network.first_window[stops]
    while (is_missed := arrival > network.hard_closes[window] + TOLERANCE).any():
        window = window + is_missed
    start = np.maximum(arrival, network.opens[window])
    finish = (
        start
        + network.service[stops]
        + time_factor * travels[stops, network.site[vehicle.end_node]]
    )
    fitting = np.flatnonzero(finish <= network.due[vehicle.end_node])
    distance = (travel + _WAIT_WEIGHT * (start - arrival))[fitting]
    if len(fitting) > _MOST_TRIES:
        fitting = fitting[nearest := np.argpartition(distance, _MOST_TRIES)[:_MOST_TRIES]]
        distance = distance[nearest]
    return stops, stops[fitting[np.lexsort((fitting, distance))]].tolist()
