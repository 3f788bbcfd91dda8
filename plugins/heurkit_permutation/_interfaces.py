"""The base classes of problems and neighborhoods that use the permutation encoding."""

import abc
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from heurkit import Neighborhood, Problem, Random, Values
from heurkit_permutation._permutation import Permutation


class PermutationProblem(Problem):
    """A problem whose solution is an order of the items 1 to `size`.

    `values` is 0, then the items, then the end mark `size + 1`. `score` stops at the end mark:
    ruin-recreate asks the price of orders with items parked behind it.
    """

    encoding = "permutation"

    @abc.abstractmethod
    def size(self) -> int:
        """The number of items."""

    def start(self, rng: Random) -> Values:
        """A random order."""
        values = np.arange(self.size() + 2, dtype=np.int32)
        rng.shuffle(values[1:-1])
        return values

    def recipe(self) -> Mapping[str, Any]:
        """The moves that keep every item in use, so that `score` never sees a partial order."""
        moves = [{"kind": kind, "partners": "uniform"} for kind in ("swap", "or-opt", "2-opt")]
        return {**super().recipe(), "neighborhoods": moves}

    def parse(self, start: Any) -> Values:
        """Parse a start, which may list the items alone, without the 0 and the end mark."""
        values = super().parse(start)
        if values.shape == (self.size(),):
            return np.array([0, *values, self.size() + 1])
        return values

    def solution(self, values: Values) -> Permutation:
        tour = Permutation(values)
        tour.problem = self
        return tour


@attrs.frozen
class PermutationNeighborhood(Neighborhood):
    """A neighborhood whose `propose` is given a `Permutation`."""

    encoding = "permutation"
