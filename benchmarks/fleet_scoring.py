"""Scores a fleet's routes in the file's units, independently of every solver."""

import itertools
import math
from collections import Counter
from dataclasses import replace

import numpy as np

import scoring
from fleet_files import Fleet, Vehicle
from scoring import Day

Routes = dict[int, list[int]]
"""The nodes that each vehicle in use visits, by its index. A depot among them is a reload."""


def judge(fleet: Fleet, routes: Routes) -> tuple[str, float]:
    """Whether the routes are "feasible", or what they break, and their cost."""
    visits = Counter(node for route in routes.values() for node in route)
    alone = set(range(fleet.depots, len(fleet.demands))).difference(*fleet.alternatives)
    cost = 0.0
    for request in [*fleet.alternatives, *([node] for node in alone)]:
        served, prize = sum(visits[node] for node in request), fleet.prizes.get(request[0], 0)
        if served > 1 or not (served or prize):
            return "repeated" if served else "dropped", math.nan
        cost += 0 if served else prize
    if max(routes, default=0) >= len(fleet.vehicles):
        return "overloaded", math.nan
    for index, route in routes.items():
        vehicle = fleet.vehicles[index]
        trips = _trips(fleet, [vehicle.depot, *route])
        if fault := _fault(fleet, vehicle, trips):
            return fault, math.nan
        day, tour = _day(fleet, trips), range(1, len(route) + 1)
        cost += vehicle.fixed_cost + vehicle.rate * scoring.cost_of(day, tour)
        duration = scoring.cost_of(replace(day, objective="duration"), tour)
        if cost == math.inf or duration > vehicle.max_duration + 1e-6:
            return "late", math.nan
    return "feasible", cost


def _trips(fleet: Fleet, nodes: list[int]) -> list[list[int]]:
    """The trips of a route, each headed by the depot at which it loads."""
    starts = [place for place, node in enumerate(nodes) if node < fleet.depots]
    return [nodes[a:b] for a, b in itertools.pairwise([*starts, len(nodes)])]


def _fault(fleet: Fleet, vehicle: Vehicle, trips: list[list[int]]) -> str | None:
    """What a route breaks, apart from its times."""
    for number, (depot, *stops) in enumerate(trips):
        drops = [fleet.demands[node] for node in stops]
        changes = (fleet.loads.get(node, 0) - fleet.demands[node] for node in stops)
        if max(itertools.accumulate(changes, initial=sum(drops))) > vehicle.capacity:
            return "overloaded"
        if (number and depot not in vehicle.reloads) or set(stops) - set(vehicle.allowed or stops):
            return "forbidden"
        pickups = ((place, node) for place, node in enumerate(stops) if node in fleet.pairs)
        if any(fleet.pairs[node] not in stops[place:] for place, node in pickups):
            return "out of order"
        # With backhauls, a trip begins with a delivery, and none follows a pickup.
        if fleet.dialect == "VRPB" and not all(drops[: np.count_nonzero(drops) or 1]):
            return "out of order"
    return None


def _day(fleet: Fleet, trips: list[list[int]]) -> Day:
    """A route as a day of its own, in which a depot opens once its trip's goods are released."""
    day, nodes, windows = fleet.day, list(itertools.chain(*trips)), []
    for depot, *stops in trips:
        opens, closes = day.windows[depot][0]
        released = max([opens, *(fleet.releases.get(node, 0) for node in stops)])
        windows += [[(released, closes)], *(day.windows[node] for node in stops)]
    service = [day.service[node] for node in nodes]
    return Day(nodes, day.travel[np.ix_(nodes, nodes)], service, windows)
