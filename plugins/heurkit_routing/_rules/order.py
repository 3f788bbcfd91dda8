"""Stops that come first or last on their route."""

import math
from collections.abc import Sequence
from typing import Self, TypeAlias

import numpy as np

from heurkit import Values, kernel
from heurkit_routing import Kind, ProblemData, RouteRule, field

_Label: TypeAlias = tuple[float, float, float]
"""The lowest and the highest rank of a part's stops, and 1 if the rank ever falls."""
_RANKS = {"first": 0.0, None: 1.0, "last": 2.0}


class StopOrder(RouteRule):
    """A `first` stop comes before all unmarked stops of its route, and a `last` one after them."""

    kind = "order"
    stop_fields = (
        field(
            "order",
            Kind.TEXT,
            "Puts the stop before or after all unmarked stops of its route.",
            choices="first, last",
            is_reported=True,
        ),
    )

    def split(self, data: ProblemData) -> Sequence[Self]:
        return [self] if data.by_node("order").any() else []

    def prepare(self, data: ProblemData) -> Values:
        """By node: its lowest and highest rank. A depot has none, so it fits anywhere."""
        ranks = np.array([[_RANKS[order]] * 2 for order in data.by_node("order")])
        ranks[~data.is_stop] = math.inf, -math.inf
        return ranks

    @kernel(checked=False)
    def visit(self, vehicle: int, node: int) -> _Label:
        return self.data[node, 0], self.data[node, 1], 0.0

    @kernel(checked=False)
    def join(self, vehicle: int, a: _Label, b: _Label, last: int, first: int) -> _Label:
        return min(a[0], b[0]), max(a[1], b[1]), max(a[2], b[2], float(a[1] > b[0]))

    @kernel(checked=False)
    def price(self, vehicle: int, label: _Label) -> float:
        return math.inf if label[2] else 0.0

    def explain(self, vehicle: int, label: _Label) -> str:
        return "a stop that must come first or last does not"
