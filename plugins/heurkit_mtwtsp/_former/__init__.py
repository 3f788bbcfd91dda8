"""Code that exists only for what earlier releases stored, or were subclassed with."""

import sys

import heurkit_routing
from heurkit_routing_io import _settings

# A pickle names the module in which a class stood when it was written.
_MOVED = {
    "heurkit_mtwtsp._fleets.empty_route": heurkit_routing,
    "heurkit_mtwtsp._fleets.tail_exchange": heurkit_routing,
    "heurkit_mtwtsp._formats.options": _settings,
    "heurkit_mtwtsp._model.objective": sys.modules["heurkit_routing._model.objective"],
    "heurkit_mtwtsp._moves.long_legs": heurkit_routing,
    "heurkit_mtwtsp._moves.variable_depth": heurkit_routing,
    "heurkit_routing._precedence": heurkit_routing,
    "heurkit_routing._worst_regret": heurkit_routing,
}
sys.modules.update(_MOVED)
