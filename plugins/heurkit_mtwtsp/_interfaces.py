"""The base classes of neighborhoods and constraints that read a tour's places and times."""

import abc

import attrs

from heurkit import Constraint, kernel
from heurkit_mtwtsp._pricing.route import Route
from heurkit_mtwtsp._pricing.tour import Tour
from heurkit_permutation import PermutationNeighborhood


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
        """False keeps a neighborhood that reinserts `stop` from putting it behind `after`."""
        return True

    @kernel
    def score(self, tour: Tour) -> tuple[float, float]:
        return self.score_route(tour.route)
