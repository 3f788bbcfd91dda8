"""Routing with multiple time windows, for one vehicle and for fleets."""

import heurkit
from heurkit_mtwtsp._fleets.empty_route import EmptyRoute
from heurkit_mtwtsp._fleets.tail_exchange import TailExchange
from heurkit_mtwtsp._interfaces import RouteConstraint, TourNeighborhood
from heurkit_mtwtsp._pricing.route import Route
from heurkit_mtwtsp._pricing.tour import Tour
from heurkit_mtwtsp._problem import MtwTsp, MtwVrp

__all__ = [
    "EmptyRoute",
    "MtwTsp",
    "MtwVrp",
    "Route",
    "RouteConstraint",
    "TailExchange",
    "Tour",
    "TourNeighborhood",
]


@heurkit.hookimpl
def heurkit_components() -> list[type]:
    return [MtwTsp, MtwVrp, TailExchange, EmptyRoute]
