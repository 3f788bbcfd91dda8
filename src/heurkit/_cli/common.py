"""What the commands that search have in common."""

import threading
from argparse import Namespace
from collections.abc import Callable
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


def announce_compiling() -> Callable[[str], None]:
    """A function that says, the first time that it is called, why nothing seems to happen."""
    said = threading.Event()

    def announce(piece: str) -> None:
        if not said.is_set():
            said.set()
            messages.complain("compiling for this machine; later runs start at once", kind="")

    return announce


def warn_of_broken_plugins() -> None:
    for failure in installed().failures:
        messages.complain(str(failure), "warning")
