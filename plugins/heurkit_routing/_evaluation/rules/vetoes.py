"""The constraints that can rule out a position, as a linked list that compiles to plain tests."""

from collections.abc import Sequence
from typing import Any

from heurkit import State, kernel
from heurkit_routing._evaluation.route import Route


class NoVeto(State):
    @kernel
    def allow(self, route: Route, stop: int, after: int) -> bool:
        return True


class Veto(NoVeto):
    constraint: Any
    rest: NoVeto

    @kernel
    def allow(self, route: Route, stop: int, after: int) -> bool:
        is_allowed = self.constraint.allows_place(route, stop, after)
        return bool(is_allowed) and self.rest.allow(route, stop, after)


def vetoes_of(constraints: Sequence[Any]) -> NoVeto:
    vetoes = NoVeto()
    for constraint in reversed(constraints):
        if hasattr(constraint, "allows_place"):
            vetoes = Veto(constraint=constraint, rest=vetoes)
    return vetoes
