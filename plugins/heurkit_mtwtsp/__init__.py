"""Routing with multiple time windows, for one vehicle and for fleets."""

import heurkit
from heurkit_mtwtsp._fleets.empty_route import EmptyRoute
from heurkit_mtwtsp._fleets.tail_exchange import TailExchange
from heurkit_mtwtsp._interfaces import RouteConstraint, TourNeighborhood
from heurkit_mtwtsp._moves.long_legs import LongLegs
from heurkit_mtwtsp._moves.variable_depth import VariableDepth
from heurkit_mtwtsp._pricing.route import Route
from heurkit_mtwtsp._pricing.tour import Tour
from heurkit_mtwtsp._problem import MtwTsp, MtwVrp

__all__ = [
    "EmptyRoute",
    "LongLegs",
    "MtwTsp",
    "MtwVrp",
    "Route",
    "RouteConstraint",
    "TailExchange",
    "Tour",
    "TourNeighborhood",
    "VariableDepth",
]


@heurkit.hookimpl
def heurkit_components() -> list[type]:
    return [MtwTsp, MtwVrp, TailExchange, EmptyRoute, VariableDepth, LongLegs]
