"""A cache of a constraint's score for each route, which is renewed when the route changes."""

import math
from typing import Any

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.tour import Tour


class RouteScores(State):
    constraint: Any
    revisions: Values
    costs: Values
    penalties: Values

    def __init__(self, constraint: Any, tour: Tour) -> None:
        self.constraint, self.revisions = constraint, np.full_like(tour.changes.revisions, -1)
        self.costs, self.penalties = np.zeros((2, tour.count_routes()))

    @kernel
    def score(self, tour: Tour) -> tuple[float, float]:
        for vehicle, revision in enumerate(tour.changes.revisions):
            if revision != self.revisions[vehicle]:
                self.revisions[vehicle] = revision
                self.costs[vehicle] = self.penalties[vehicle] = 0.0
                route = tour.route_of(vehicle)
                if len(route.stops()) or len(self.costs) == 1:
                    cost, penalty = self.constraint.score_route(route)
                    is_valid = cost >= 0 and penalty >= 0  # the sum could hide a negative score
                    self.costs[vehicle] = cost if is_valid else math.nan
                    self.penalties[vehicle] = penalty
        return self.costs.sum(), self.penalties.sum()
