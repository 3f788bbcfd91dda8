"""The base classes of neighborhoods and constraints that read a tour's places and times."""

import abc
from typing import Any

import attrs

from heurkit import Constraint, kernel
from heurkit_permutation import PermutationNeighborhood
from heurkit_routing._evaluation.layouts.multi_route import MultiRoute
from heurkit_routing._evaluation.route import Route
from heurkit_routing._evaluation.route_scores import RouteScores
from heurkit_routing._evaluation.tour import Tour


@attrs.frozen
class TourNeighborhood(PermutationNeighborhood):
    """A neighborhood whose `propose` is given a `Tour`, and so can read `tour.route`."""

    solution_type = Tour


@attrs.frozen
class RouteConstraint(Constraint):
    """A constraint that scores one route at a time. Its `prepare` is given a `Tour`."""

    encoding = "permutation"
    solution_type = Tour

    @abc.abstractmethod
    def score_route(self, route: Route) -> tuple[float, float]:
        """The cost and the penalty to add, each 0 or more."""

    @kernel
    def allows_place(self, route: Route, stop: int, after: int) -> bool:
        """Return False to keep a neighborhood from inserting `stop` behind `after`."""
        return True

    @kernel
    def score(self, tour: Tour) -> tuple[float, float]:
        """The sum over the routes. In a fleet, unused vehicles are not scored."""
        cost = penalty = 0.0
        for vehicle in range(tour.count_routes()):
            route = tour.route_of(vehicle)
            if tour.count_routes() == 1 or len(route.stops()):
                route_cost, route_penalty = self.score_route(route)
                cost, penalty = cost + route_cost, penalty + route_penalty
        return cost, penalty

    def scorer_for(self, tour: Tour) -> Any:
        if isinstance(tour.layout, MultiRoute) and type(self).score is RouteConstraint.score:
            return RouteScores(self, tour)
        return self
