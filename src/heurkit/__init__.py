"""Pluggable metaheuristics at compiled speed.

The names here, and `heurkit.testing`, are the public interface. They load on first use, so that
`heurkit --help` starts at once.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from heurkit._api import run as run
    from heurkit._api import solve as solve
    from heurkit._calibration import Calibration as Calibration
    from heurkit._chain import Chain as Chain
    from heurkit._compare.api import Comparison as Comparison
    from heurkit._compare.api import compare as compare
    from heurkit._components import AcceptanceRule as AcceptanceRule
    from heurkit._components import Neighborhood as Neighborhood
    from heurkit._components import Problem as Problem
    from heurkit._components import Schedule as Schedule
    from heurkit._components import Search as Search
    from heurkit._engine import Engine as Engine
    from heurkit._errors import InputError as InputError
    from heurkit._errors import Interrupted as Interrupted
    from heurkit._errors import PlainPythonWarning as PlainPythonWarning
    from heurkit._errors import PluginError as PluginError
    from heurkit._errors import suggest as suggest
    from heurkit._files import decode as decode
    from heurkit._files import read_bytes as read_bytes
    from heurkit._files import read_text as read_text
    from heurkit._hooks import hookimpl as hookimpl
    from heurkit._jit.kernel import kernel as kernel
    from heurkit._jit.state import State as State
    from heurkit._loop import Walk as Walk
    from heurkit._random import Random as Random
    from heurkit._result import Result as Result
    from heurkit._settings import Settings as Settings
    from heurkit._settings import Units as Units
    from heurkit._settings import setting as setting
    from heurkit._solution import Solution as Solution
    from heurkit._solution import Values as Values
    from heurkit._stop import Progress as Progress

_MODULES = {
    "_api": ["run", "solve"],
    "_calibration": ["Calibration"],
    "_chain": ["Chain"],
    "_compare.api": ["Comparison", "compare"],
    "_components": ["AcceptanceRule", "Neighborhood", "Problem", "Schedule", "Search"],
    "_engine": ["Engine"],
    "_errors": ["InputError", "Interrupted", "PlainPythonWarning", "PluginError", "suggest"],
    "_files": ["decode", "read_bytes", "read_text"],
    "_hooks": ["hookimpl"],
    "_jit.kernel": ["kernel"],
    "_jit.state": ["State"],
    "_loop": ["Walk"],
    "_random": ["Random"],
    "_result": ["Result"],
    "_settings": ["Settings", "Units", "setting"],
    "_solution": ["Solution", "Values"],
    "_stop": ["Progress"],
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}

if not TYPE_CHECKING:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'heurkit' has no attribute {name!r}")
        value = globals()[name] = getattr(importlib.import_module(f"heurkit.{_HOMES[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return __all__
