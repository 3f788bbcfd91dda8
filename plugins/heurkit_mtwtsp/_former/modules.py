"""The modules in which classes stood in earlier releases, since pickles name them."""

import sys
from types import ModuleType
from typing import Any

import heurkit_routing as routing
from heurkit_routing._model.objective import Objective
from heurkit_routing_io._settings import BreakOptions, Columns, VehicleOptions


def provide(module: str, **classes: Any) -> None:
    """Let pickles find `classes` in a module that no longer exists, nor perhaps its package."""
    for name in (module.rpartition(".")[0], module):
        sys.modules.setdefault(name, ModuleType(name))
    vars(sys.modules[module]).update(classes)


provide("heurkit_mtwtsp._fleets.empty_route", EmptyRoute=routing.EmptyRoute)
provide("heurkit_mtwtsp._fleets.tail_exchange", TailExchange=routing.TailExchange)
provide("heurkit_mtwtsp._formats.options", Break=BreakOptions, Columns=Columns)
provide("heurkit_mtwtsp._formats.options", VehicleOptions=VehicleOptions)
provide("heurkit_mtwtsp._model.objective", Objective=Objective)
provide("heurkit_mtwtsp._moves.long_legs", LongLegs=routing.LongLegs)
provide("heurkit_mtwtsp._moves.variable_depth", VariableDepth=routing.VariableDepth)
