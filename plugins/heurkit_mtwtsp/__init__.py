"""The traveling salesman problem with multiple time windows."""

import heurkit
from heurkit_mtwtsp._interfaces import RouteConstraint, TourNeighborhood
from heurkit_mtwtsp._pricing.route import Route
from heurkit_mtwtsp._pricing.tour import Tour
from heurkit_mtwtsp._problem import MtwTsp

__all__ = ["MtwTsp", "Route", "RouteConstraint", "Tour", "TourNeighborhood"]


@heurkit.hookimpl
def heurkit_components() -> list[type]:
    return [MtwTsp]
