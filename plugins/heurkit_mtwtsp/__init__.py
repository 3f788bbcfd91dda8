"""The traveling salesman problem with multiple time windows, and its form for a fleet."""

import heurkit
from heurkit_mtwtsp._problem import MtwTsp, MtwVrp
from heurkit_routing import (
    EmptyRoute,
    LongLegs,
    Route,
    RouteConstraint,
    TailExchange,
    Tour,
    TourNeighborhood,
    VariableDepth,
)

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
    return [MtwTsp, MtwVrp]
