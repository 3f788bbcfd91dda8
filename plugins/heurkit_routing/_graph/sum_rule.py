"""Route rules that limit a sum over the nodes of a route."""

import abc
import math
from collections.abc import Sequence

import attrs
import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._graph.problem_data import ProblemData
from heurkit_routing._graph.rule import RouteRule
from heurkit_routing._model.limits import with_leeway


class Sum(State):
    """The data of a `SumRule`. Vehicles that have the same amounts share a row."""

    amounts: Values
    """By row and node."""
    row: Values
    limits: Values
    """Both by vehicle."""
    source: ProblemData


@attrs.frozen(slots=False)
class SumRule(RouteRule):
    """A rule whose label is one sum, which each vehicle limits.

    It has no kernels to write or to compile, and the search keeps one number for each route.
    """

    @abc.abstractmethod
    def amounts(self, data: ProblemData) -> Values | Sequence[Values]:
        """By node: what a visit adds, 0 or more. Or a list with such an array for each vehicle.

        Vehicles that are given the same array object share its memory.
        """

    @abc.abstractmethod
    def limits(self, data: ProblemData) -> Values | float:
        """By vehicle, or for all: the largest sum that a route may have."""

    def prepare(self, data: ProblemData) -> Sum:
        given = self.amounts(data)
        rows = list(given) if np.ndim(given[0]) else [given] * len(data.vehicles)
        distinct = {id(row): row for row in rows}
        amounts = np.array(list(distinct.values()), dtype=np.float64)
        limits = np.broadcast_to(
            np.asarray(self.limits(data), dtype=np.float64), len(data.vehicles)
        )
        if amounts.shape[1:] != (len(data.nodes),) or len(rows) != len(data.vehicles):
            raise ValueError("amounts must have an entry for each node, for all vehicles or each")
        if not (np.all((amounts >= 0) & (amounts < math.inf)) and np.all(limits >= 0)):
            raise ValueError("amounts must be finite and limits numbers, and all 0 or more")
        numbers = {key: number for number, key in enumerate(distinct)}
        row = np.array([numbers[id(own)] for own in rows], dtype=np.uint32)
        return Sum(amounts=amounts, row=row, limits=with_leeway(limits), source=data)

    @kernel(checked=False)
    def visit(self, vehicle: int, node: int) -> tuple[float]:
        return (self.data.amounts[self.data.row[vehicle], node],)

    @kernel(checked=False)
    def join(
        self, vehicle: int, a: tuple[float], b: tuple[float], last: int, first: int
    ) -> tuple[float]:
        return (a[0] + b[0],)

    @kernel(checked=False)
    def price(self, vehicle: int, label: tuple[float]) -> float:
        return 0.0 if label[0] <= self.data.limits[vehicle] else math.inf

    def explain(self, vehicle: int, label: tuple[float]) -> str:
        limit = round(self.data.limits[vehicle], 5)
        return f"the sum of the rule {self.kind!r} is {label[0]:g}, and the limit is {limit:g}"
