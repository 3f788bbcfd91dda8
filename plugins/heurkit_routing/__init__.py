"""Constraints and neighborhoods for routes, written as a third party would: with public names."""

import heurkit
from heurkit_routing._precedence import Precedence
from heurkit_routing._worst_regret import WorstRegret

__all__ = ["Precedence", "WorstRegret"]


@heurkit.hookimpl
def heurkit_components() -> list[type]:
    return [Precedence, WorstRegret]
