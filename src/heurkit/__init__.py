"""Pluggable metaheuristics at compiled speed.

The names here, and `heurkit.testing`, are the public interface. They load on first use, so that
`heurkit --help` starts at once.
"""

import importlib
from typing import TYPE_CHECKING, Any

from heurkit import _former  # noqa: F401
from heurkit._base import locks as _locks  # noqa: F401  (from here on, a fork waits for imports)

if TYPE_CHECKING:
    from heurkit._api import run as run
    from heurkit._api import solve as solve
    from heurkit._base.cache import Cache as Cache
    from heurkit._base.credentials import without_credentials as without_credentials
    from heurkit._base.errors import InputError as InputError
    from heurkit._base.errors import PlainPythonWarning as PlainPythonWarning
    from heurkit._base.errors import PluginError as PluginError
    from heurkit._base.errors import suggest as suggest
    from heurkit._base.files import decode as decode
    from heurkit._base.files import read_bytes as read_bytes
    from heurkit._base.files import read_text as read_text
    from heurkit._compare.api import Comparison as Comparison
    from heurkit._compare.api import compare as compare
    from heurkit._interfaces.engine import Calibration as Calibration
    from heurkit._interfaces.engine import Chain as Chain
    from heurkit._interfaces.engine import Engine as Engine
    from heurkit._interfaces.hooks import hookimpl as hookimpl
    from heurkit._interfaces.problem import Problem as Problem
    from heurkit._interfaces.progress import Progress as Progress
    from heurkit._interfaces.progress import Walk as Walk
    from heurkit._interfaces.random import Random as Random
    from heurkit._interfaces.result import Interrupted as Interrupted
    from heurkit._interfaces.result import Result as Result
    from heurkit._interfaces.roles import AcceptanceRule as AcceptanceRule
    from heurkit._interfaces.roles import Constraint as Constraint
    from heurkit._interfaces.roles import Neighborhood as Neighborhood
    from heurkit._interfaces.roles import Schedule as Schedule
    from heurkit._interfaces.roles import Search as Search
    from heurkit._interfaces.settings import Settings as Settings
    from heurkit._interfaces.settings import Units as Units
    from heurkit._interfaces.settings import setting as setting
    from heurkit._interfaces.solution import Solution as Solution
    from heurkit._interfaces.solution import Values as Values
    from heurkit._jit.kernel import kernel as kernel
    from heurkit._jit.state import State as State
    from heurkit._jit.state_list import StateList as StateList
    from heurkit._report.fonts import lettering as lettering
    from heurkit._report.fonts import undrawable as undrawable

_MODULES = {
    "_api": ["run", "solve"],
    "_base.cache": ["Cache"],
    "_base.credentials": ["without_credentials"],
    "_base.errors": ["InputError", "PlainPythonWarning", "PluginError", "suggest"],
    "_base.files": ["decode", "read_bytes", "read_text"],
    "_compare.api": ["Comparison", "compare"],
    "_interfaces.engine": ["Calibration", "Chain", "Engine"],
    "_interfaces.hooks": ["hookimpl"],
    "_interfaces.problem": ["Problem"],
    "_interfaces.progress": ["Progress", "Walk"],
    "_interfaces.random": ["Random"],
    "_interfaces.result": ["Interrupted", "Result"],
    "_interfaces.roles": ["AcceptanceRule", "Constraint", "Neighborhood", "Schedule", "Search"],
    "_interfaces.settings": ["Settings", "Units", "setting"],
    "_interfaces.solution": ["Solution", "Values"],
    "_jit.kernel": ["kernel"],
    "_jit.state": ["State"],
    "_jit.state_list": ["StateList"],
    "_report.fonts": ["lettering", "undrawable"],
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
