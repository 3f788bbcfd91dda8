"""Vehicle routing: the model, its evaluation, rules and neighborhoods. No file is opened here."""

import sys

import heurkit
from heurkit_routing._evaluation.fleet import Fleet
from heurkit_routing._evaluation.route import Route
from heurkit_routing._evaluation.tour import Tour
from heurkit_routing._graph.problem_data import ProblemData
from heurkit_routing._graph.requests import Requests
from heurkit_routing._graph.rule import RouteRule, Rule, field
from heurkit_routing._graph.sum_rule import SumRule
from heurkit_routing._interfaces import RouteConstraint, TourNeighborhood
from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.roads import Roads
from heurkit_routing._model.shipment import Shipment
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Break, Reload, Vehicle
from heurkit_routing._neighborhoods.empty_route import EmptyRoute
from heurkit_routing._neighborhoods.long_legs import LongLegs
from heurkit_routing._neighborhoods.tail_exchange import TailExchange
from heurkit_routing._neighborhoods.variable_depth import VariableDepth
from heurkit_routing._readers import read

# These import the names above from this package, as a third party would.
# isort: split
from heurkit_routing import _rule_set  # noqa: F401 (it has the readers look for the rules' fields)
from heurkit_routing._constraints.precedence import Precedence
from heurkit_routing._neighborhoods.ejection import Ejection
from heurkit_routing._neighborhoods.vehicle_swap import VehicleSwap
from heurkit_routing._neighborhoods.worst_regret import WorstRegret

__all__ = [
    "Break",
    "Ejection",
    "EmptyRoute",
    "Fleet",
    "Instance",
    "Kind",
    "LongLegs",
    "Precedence",
    "ProblemData",
    "Reload",
    "Requests",
    "Roads",
    "Route",
    "RouteConstraint",
    "RouteRule",
    "Rule",
    "Shipment",
    "Stop",
    "SumRule",
    "TailExchange",
    "Tour",
    "TourNeighborhood",
    "VariableDepth",
    "Vehicle",
    "VehicleSwap",
    "WorstRegret",
    "field",
    "read",
]

# Pickles of earlier releases name these modules.
sys.modules[f"{__name__}._precedence"] = sys.modules[Precedence.__module__]
sys.modules[f"{__name__}._worst_regret"] = sys.modules[WorstRegret.__module__]


@heurkit.hookimpl
def heurkit_components() -> list[type]:
    for_fleets = TailExchange, VehicleSwap, Ejection, EmptyRoute
    return [*for_fleets, VariableDepth, LongLegs, WorstRegret, Precedence]
