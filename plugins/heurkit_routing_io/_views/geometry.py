"""The polyline of each route: along the roads if a server traces them, and otherwise straight."""

import itertools

import numpy as np

from heurkit import Values
from heurkit_routing._model.roads import Leg, StreetMap
from heurkit_routing._model.stop import Point
from heurkit_routing_io._roads.waypoints import km_along
from heurkit_routing_io._views.itinerary import Itinerary, ScheduledBreak
from heurkit_routing_io._views.plan import Plan


class RouteGeometry:
    def __init__(self, route: Itinerary, legs: list[Leg], traced: dict[Leg, Values]) -> None:
        self.route, self._legs, self._traced = route, legs, traced
        self.straight_legs = sum(leg not in traced for leg in legs)
        parts = [traced.get(leg, np.array(leg)) for leg in legs]
        joined = (
            part[int(np.array_equal(before[-1], part[0])) :]
            for before, part in itertools.pairwise(parts)
        )
        self.line: Values = np.concatenate([*parts[:1], *joined, np.empty((0, 2))])

    def access_legs(self) -> list[Leg]:
        """The segments from each place to the point on the nearest road where the route passes."""
        traced = ((leg, self._traced[leg]) for leg in self._legs if leg in self._traced)
        return [(leg[end], tuple(line[end])) for leg, line in traced for end in (0, -1)]

    def point_of(self, pause: ScheduledBreak) -> Point:
        """The point at which a break is taken, interpolated if it is on the road."""
        leg, share = self.route.where_on_leg(pause)
        if share in (0, 1):
            return leg[int(share)]
        line = self._traced.get(leg, np.array(leg))
        along = km_along(line) if leg in self._traced else np.arange(2)
        x, y = (float(np.interp(share * along[-1], along, axis)) for axis in line.T)
        return x, y


def geometries_of(plan: Plan) -> list[RouteGeometry]:
    """The geometry of each route. Each street map is asked once, for all routes that use it."""
    routes = [(route, route.street_map, _legs(route, plan.is_by_road)) for route in plan.routes]
    wanted: dict[StreetMap | None, list[Leg]] = {}
    for _, street_map, legs in routes:
        wanted.setdefault(street_map, []).extend(legs)
    traced = {
        street_map: dict(street_map.trace(legs)) if street_map else {}
        for street_map, legs in wanted.items()
    }
    return [RouteGeometry(route, legs, traced[street_map]) for route, street_map, legs in routes]


def _legs(route: Itinerary, is_by_road: bool) -> list[Leg]:
    """A route's legs. On roads, there is none between two stops at the same place."""
    points = (stop.point for stop in route.places() if stop.point and route.visits)
    return [leg for leg in itertools.pairwise(points) if not is_by_road or leg[0] != leg[1]]
