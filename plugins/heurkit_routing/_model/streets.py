"""What a map knows of an instance's roads, besides the times that the search goes by."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import attrs

from heurkit import Values
from heurkit_routing._model.stop import Point

Leg: TypeAlias = tuple[Point, Point]


@attrs.frozen(eq=False)
class Streets:
    """For one kind of vehicle."""

    row_of: Mapping[Point, int]
    lengths: Values | None
    """From each row to each, if the map gives them."""
    km_a_unit: float
    trace: Callable[[Sequence[Leg]], Mapping[Leg, Values]]
    """The points along each of some legs. One that cannot be had is left out."""

    def length(self, points: Sequence[Point]) -> float | None:
        if self.lengths is None:
            return None
        legs = itertools.pairwise(self.row_of[point] for point in points)
        return math.fsum(self.lengths.item(*leg) for leg in legs)
