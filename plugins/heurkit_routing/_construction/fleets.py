"""A fleet's first plan: each vehicle in turn goes on to the nearest stop that it can serve."""

import itertools
import statistics
import weakref

import numpy as np

from heurkit import Values
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._reference.route_state import Trip
from heurkit_routing._reference.schedule import Day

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
    routes = zip(network.timetable.duties, first_routes(network), strict=True)
    legs = [duty.cost(*leg) for duty, stops in routes for leg in itertools.pairwise(stops)]
    unit = network.cost_unit
    return min(max(statistics.fmean(legs or [unit]), unit / 2), 2 * unit)


def _nearest_neighbors(network: FleetNetwork) -> list[list[int]]:
    is_waiting = np.zeros(len(network.site), dtype=bool)
    is_waiting[1 : network.stop_count + 1] = True
    routes = []
    for duty in network.timetable.duties:
        trip, route = Trip.begin(Day(network.timetable, duty)), list[int]()
        room = network.capacities[:, duty.number, None].copy()
        stops = np.flatnonzero(is_waiting & network.is_skilled[:, network.skill_set[duty.number]])
        while len(stops := stops[is_waiting[stops] & (network.sizes[:, stops] <= room).all(0)]):
            stops, nearest = _reachable(network, trip, stops)
            tried = (trip.to(node) for node in nearest)
            if not (onward := next((one for one in tried if one and one.to(duty.end)), None)):
                break
            trip, is_waiting[onward.node] = onward, False
            room -= network.sizes[:, trip.node, None]
            route.append(trip.node)
        routes.append(route)
    return routes


def _reachable(network: FleetNetwork, trip: Trip, stops: Values) -> tuple[Values, list[int]]:
    """Those of `stops` that are not closed yet, and the nearest, counting the wait."""
    duty = trip.day.duty
    travels = network.travels[network.roads[duty.number]]
    slowness = network.pace if network.drive_alike else network.slowness[duty.number]
    stops = stops[network.due[stops] >= trip.clock]
    travel = slowness * travels[network.site[trip.node], stops]
    arrival, window = trip.clock + travel, network.first_window[stops]
    while (is_missed := arrival > network.hard_closes[window] + TOLERANCE).any():
        window = window + is_missed
    start = np.maximum(arrival, network.opens[window])
    finish = start + network.service[stops] + slowness * travels[stops, network.site[duty.end]]
    fitting = np.flatnonzero(finish <= network.due[duty.end])
    distance = (travel + _WAIT_WEIGHT * (start - arrival))[fitting]
    if len(fitting) > _MOST_TRIES:
        fitting = fitting[nearest := np.argpartition(distance, _MOST_TRIES)[:_MOST_TRIES]]
        distance = distance[nearest]
    return stops, stops[fitting[np.lexsort((fitting, distance))]].tolist()
