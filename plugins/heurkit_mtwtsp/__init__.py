"""The traveling salesman problem with multiple time windows."""

import heurkit
from heurkit_mtwtsp._problem import MtwTsp

__all__ = ["MtwTsp"]


@heurkit.hookimpl
def heurkit_components() -> list[type]:
    return [MtwTsp]
