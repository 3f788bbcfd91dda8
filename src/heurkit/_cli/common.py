"""Helpers that the searching commands share."""

from argparse import Namespace
from typing import Any

from heurkit._api import overrides
from heurkit._cli import messages
from heurkit._config.document import parse_assignments
from heurkit._config.registry import installed


def overrides_of(arguments: Namespace) -> dict[str, Any]:
    settings = parse_assignments(arguments.set)
    if getattr(arguments, "debug", False):
        settings["engine.compile"] = False
    if getattr(arguments, "check", False):
        settings["engine.check"] = True
    return overrides(settings, time=arguments.time, moves=arguments.moves, seed=arguments.seed)


def warn_of_broken_plugins() -> None:
    for failure in installed().failures:
        messages.emit(str(failure), "warning")
